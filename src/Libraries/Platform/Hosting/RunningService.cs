using System.Net.Sockets;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Accounts;
using Ng911.Platform.Storage;

namespace Ng911.Platform.Hosting;

/// <summary>A service on a host of its own, with its health checks and <c>/metrics</c>. Disposing stops it.</summary>
public sealed partial class RunningService : IAsyncDisposable
{
    private readonly WebApplication _host;
    private readonly Watchdog _watchdog;
    private readonly Readiness _readiness;
    private volatile bool _ready;
    private IEntrance? _entrance;

    private RunningService(Service service, TimeProvider time)
    {
        Service = service;
        var context = service.Context;
        var builder = WebApplication.CreateEmptyBuilder(new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory });
        builder.WebHost.UseKestrelCore()
            .UseSockets(HttpListener.Configure)
            .ConfigureKestrel(kestrel => HttpListener.Configure(kestrel, context));
        builder.Logging
            .SetMinimumLevel(context.Shared.LogLevel)
            .AddFilter("Microsoft", LogLevel.Error)
            .AddFilter("Microsoft.AspNetCore.Hosting.Diagnostics", LogLevel.None)
            .AddFilter("Microsoft.Extensions.Hosting", LogLevel.Critical);
        builder.Services.AddRoutingCore()
            .AddSingleton<ILoggerProvider>(_ => new LogLines(context.Name, time, Console.Out))
            .AddSingleton<IHostLifetime, OwnedLifetime>()
            .AddSingleton(context)
            .AddSingleton(time)
            .AddSingleton(_ => new Store(service))
            .AddSingleton<AccountStore>()
            .AddSingleton<RegistrationStore>()
            .AddSingleton(provider => new Watchdog(provider.GetRequiredService<ILogger<Watchdog>>()))
            .AddSingleton<Readiness>()
            .AddSingleton(WatchedWriteQueue)
            .AddSingleton<SharedValues>()
            .AddSingleton<Leadership>();
        Telemetry.AddTo(builder.Services, context);
        service.AddParts(builder.Services);

        _host = builder.Build();
        if (context.MutualTls)
        {
            _host.Use(HttpListener.RequireCertificateAsync);
        }

        (_watchdog, _readiness) = (_host.Services.GetRequiredService<Watchdog>(), _host.Services.GetRequiredService<Readiness>());
        _host.MapGet("/healthz", () => Health(HealthFault));
        _host.MapGet("/readyz", () => Health(ReadinessFault));
        _host.MapPrometheusScrapingEndpoint("/metrics");
        service.MapRoutes(_host);
    }

    public Service Service { get; }

    /// <summary>Cancelled when the service is stopped, or asks to be restarted.</summary>
    public CancellationToken Retired => _host.Lifetime.ApplicationStopping;

    private string? HealthFault =>
        !_ready ? "not ready"
        : _watchdog.Stuck is [_, ..] stuck ? $"stuck: {string.Join(", ", stuck)}"
        : null;

    private string? ReadinessFault =>
        HealthFault is { } fault ? fault
        : _readiness.Fault is { } cause ? $"not ready: {cause}"
        : _entrance?.IsOpen == false ? "not ready"
        : null;

    /// <exception cref="InputException">A file or a port cannot be used.</exception>
    public static async Task<RunningService> StartAsync(
        Service service, TimeProvider time, CancellationToken cancellation = default)
    {
        RunningService? running = null;
        try
        {
            var expiry = service.Context.Tls.Expires;
            running = new RunningService(service, time);
            await running._host.StartAsync(cancellation);
            running._entrance = running._host.Services.GetService<IEntrance>();
            running.Observe(hasCertificate: expiry is not null);

            await service.WarmUpAsync(running._host.Services, cancellation);
            running._watchdog.Start();
            running._ready = true;
            LogReady(running._host.Logger, service.Context.Http);
            return running;
        }
        catch (Exception error)
        {
            if (running is not null)
            {
                await running.DisposeAsync();
            }

            if (error is SocketException or IOException { InnerException: AddressInUseException })
            {
                var cause = error.GetBaseException().Message;
                throw new InputException($"{service.Context.Name} cannot listen on {service.Context.Http}: {cause}.", error);
            }

            if (error is IOException { InnerException: SocketException })
            {
                throw new InputException($"{service.Context.Name} {error.Message}.", error);
            }

            throw;
        }
    }

    /// <summary>
    /// Refuses new calls, and completes when those in progress have ended or the <c>DrainTimeout</c> has passed.
    /// </summary>
    public Task DrainAsync() => _entrance?.DrainAsync(Service.Context.Shared.DrainTimeout) ?? Task.CompletedTask;

    public async ValueTask DisposeAsync()
    {
        _ready = false;
        if (_host.Lifetime.ApplicationStarted.IsCancellationRequested)
        {
            await _host.StopAsync();
        }

        await _host.DisposeAsync();
    }

    private static IResult Health(string? fault) => Results.Text($"{fault ?? "ok"}\n", statusCode: fault is null ? 200 : 503);

    private static WriteQueue WatchedWriteQueue(IServiceProvider parts)
    {
        var writes = ActivatorUtilities.CreateInstance<WriteQueue>(parts);
        parts.GetRequiredService<Watchdog>().Watch("the database writer", Watchdog.WriterLimit, () => writes.Progress);
        var metrics = parts.GetRequiredService<Telemetry>().Metrics;
        metrics.CreateObservableCounter(
            "ng911.writes_refused", () => writes.RefusedCount, description: "Writes that the database refused, set aside.");
        metrics.CreateObservableCounter(
            "ng911.writes_lost", () => writes.LostCount, description: "Writes that could be kept nowhere.");
        return writes;
    }

    private void Observe(bool hasCertificate)
    {
        var (metrics, context) = (_host.Services.GetRequiredService<Telemetry>().Metrics, Service.Context);
        metrics.CreateObservableGauge("ng911.stuck", () => _watchdog.Stuck.Count, description: "Parts that make no progress.");
        metrics.CreateObservableGauge(
            "ng911.disk_free",
            () => DiskSpace.Of(context.Shared.DataDirectory)?.Free ?? double.NaN,
            "By",
            "On the disk that holds the data directory.");
        if (hasCertificate)
        {
            metrics.CreateObservableGauge(
                "ng911.certificate_expiry", () => context.Tls.Expires!.Value.ToUnixTimeSeconds(), "s", "As Unix time.");
        }
    }

    [LoggerMessage(LogLevel.Information, "Ready, HTTP on {Url}")]
    private static partial void LogReady(ILogger logger, Uri url);

    // Signals belong to the process, which may run several hosts.
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
