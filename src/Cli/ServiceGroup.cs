using Ng911.Lost;
using Ng911.Platform.Hosting;
using Ng911.Psapd;

namespace Ng911.Cli;

/// <summary>Services that share this process.</summary>
internal sealed class ServiceGroup : IAsyncDisposable
{
    private readonly Stack<RunningService> _running = [];

    /// <summary>Starts them from the PSAP's end, so that none takes a call before those behind it are ready.</summary>
    public async Task StartAsync(IEnumerable<Service> services, CancellationToken cancellation)
    {
        foreach (var service in services.OrderBy(StartingOrder))
        {
            _running.Push(await RunningService.StartAsync(service, TimeProvider.System, cancellation));
        }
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
