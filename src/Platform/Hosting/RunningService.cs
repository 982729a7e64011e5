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
            .AddSingleton<WriteQueue>()
            .AddSingleton<SharedValues>()
            .AddSingleton<Leadership>();
        Telemetry.AddTo(builder.Services, context);
        service.AddParts(builder.Services);

        _host = builder.Build();
        if (context.MutualTls)
        {
            _host.Use(HttpListener.RequireCertificateAsync);
        }

        _host.MapGet("/healthz", () => Health(_ready));
        _host.MapGet("/readyz", () => Health(_ready && _entrance?.IsOpen != false));
        _host.MapPrometheusScrapingEndpoint("/metrics");
        service.MapRoutes(_host);
    }

    public Service Service { get; }

    /// <summary>Cancelled when it is stopped, and when it asks to be started afresh.</summary>
    public CancellationToken Retired => _host.Lifetime.ApplicationStopping;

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
            if (expiry is not null)
            {
                running._host.Services.GetRequiredService<Telemetry>().Metrics.CreateObservableGauge(
                    "ng911.certificate_expiry",
                    () => service.Context.Tls.Expires!.Value.ToUnixTimeSeconds(),
                    "s",
                    "As Unix time.");
            }

            await service.WarmUpAsync(running._host.Services, cancellation);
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

    /// <summary>Turns new calls away, and completes when those in progress are over or the <c>DrainTimeout</c> is.</summary>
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

    private static IResult Health(bool isGood) => isGood ? Results.Text("ok\n") : Results.Text("not ready\n", statusCode: 503);

    [LoggerMessage(LogLevel.Information, "Ready, HTTP on {Url}")]
    private static partial void LogReady(ILogger logger, Uri url);

    // Signals belong to the process, which may run several hosts.
    private sealed class OwnedLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
