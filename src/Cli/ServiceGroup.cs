using Ng911.Lost;
using Ng911.Platform.Hosting;
using Ng911.Psapd;

namespace Ng911.Cli;

/// <summary>Services that share this process.</summary>
internal sealed class ServiceGroup : IAsyncDisposable
{
    private readonly List<RunningService> _running = [];

    /// <summary>Starts them from the PSAP's end, so that none takes a call before those behind it are ready.</summary>
    public async Task StartAsync(IEnumerable<Service> services, CancellationToken cancellation)
    {
        foreach (var service in services.OrderBy(StartingOrder))
        {
            _running.Insert(0, await RunningService.StartAsync(service, TimeProvider.System, cancellation));
        }
    }

    /// <summary>Starts afresh any service that retires, as a PSAP does to stand by. Once told to stop, drains them all.</summary>
    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            using var either = CancellationTokenSource.CreateLinkedTokenSource(
                [stop, .. _running.Select(running => running.Retired)]);
            await Task.Delay(Timeout.Infinite, either.Token)
                .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ForceYielding);
            foreach (var retired in _running.FindAll(running => running.Retired.IsCancellationRequested))
            {
                _running.Remove(retired);
                await retired.DisposeAsync();
                await StartAsync([retired.Service], CancellationToken.None);
            }
        }

        await Task.WhenAll(_running.Select(running => running.DrainAsync()));
    }

    /// <summary>Stops the PSAPs first, whose BYEs must still pass the proxies.</summary>
    public async ValueTask DisposeAsync()
    {
        foreach (var running in _running.OrderBy(running => running.Service is not PsapdService))
        {
            await running.DisposeAsync();
        }
    }

    private static int StartingOrder(Service service) => service switch
    {
        LostService => 0,
        PsapdService => 1,
        Esrp.EsrpService => 2,
        _ => 3,
    };
}
