namespace Ng911.Platform.Hosting;

/// <summary>Services that share this process.</summary>
public sealed class ServiceGroup : IAsyncDisposable
{
    private readonly List<RunningService> _running = [];

    /// <summary>Starts the services by stage, so that none takes a call before those that it depends on are ready.</summary>
    public async Task StartAsync(IEnumerable<Service> services, CancellationToken cancellation)
    {
        foreach (var service in services.OrderBy(service => service.Stage))
        {
            _running.Insert(0, await RunningService.StartAsync(service, TimeProvider.System, cancellation));
        }
    }

    /// <summary>
    /// Restarts any service that asks for it, as a PSAP does to become the standby. Once told to stop, drains them all.
    /// </summary>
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
        foreach (var running in _running.OrderBy(running => running.Service.Stage != ServiceStage.CallHandling))
        {
            await running.DisposeAsync();
        }
    }
}
