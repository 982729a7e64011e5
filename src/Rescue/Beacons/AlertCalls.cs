using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Ng911.SipHosting;

namespace Ng911.Rescue.Beacons;

/// <summary>
/// Sends each alert whose advice is to act to the ESRP, retrying until a PSAP accepts it. Later passes are sent as updates.
/// </summary>
internal sealed partial class AlertCalls(
    AlertStore alerts, SipSender sip, RescueOptions options, ChangeSignal changes, TimeProvider time, ILogger<AlertCalls> logger)
    : PollingWorker(changes, logger)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(5);

    // How long an ESRP may be silent before the next is tried. A PSAP shows a second copy only once.
    private static readonly TimeSpan EsrpTimeout = TimeSpan.FromSeconds(8);

    private readonly Dictionary<string, Task> _sending = [];
    private readonly ConcurrentDictionary<string, string> _faults = [];

    /// <summary>Why the latest try at an alert failed, or null.</summary>
    public string? FaultOf(string alert) => _faults.GetValueOrDefault(alert);

    /// <returns>Why no PSAP took it, or null.</returns>
    public async Task<string?> SendAsync(Alert alert, CancellationToken stop)
    {
        var fault = alert.Position is null ? "it has no position to route by" : "no Esrp is set up";
        var esrps = alert.Position is null ? [] : options.Esrps;
        foreach (var esrp in esrps)
        {
            var sending = sip.SendAsync(AlertMessage.For(alert, esrp, options.ElementId, time.GetUtcNow()));
            var response = await Task.WhenAny(sending, Task.Delay(EsrpTimeout, time, stop)) == sending ? await sending : null;
            if (response is { IsSuccess: true })
            {
                _faults.TryRemove(alert.Id, out _);
                await alerts.MarkSentAsync(alert);
                return null;
            }

            fault = response is null ? $"{esrp} did not answer" : $"{esrp} answered {response.Status} {response.Reason}";
        }

        if (FaultOf(alert.Id) != fault)
        {
            _faults[alert.Id] = fault;
            LogNotTaken(Logger, alert.Id, fault);
            Changes.Notify();
        }

        return fault;
    }

    protected override async Task PollAsync(CancellationToken stop)
    {
        foreach (var (id, _) in _sending.Where(pair => pair.Value.IsCompleted).ToList())
        {
            _sending.Remove(id);
        }

        foreach (var (alert, sentAt, hasNews) in await alerts.AllAsync())
        {
            var isDue = hasNews && !alert.IsStale && (alert.Advice == Advice.Act || sentAt is not null);
            if (isDue && !_sending.ContainsKey(alert.Id))
            {
                _sending[alert.Id] = TryRunAsync(() => SendOrPauseAsync(alert, stop), stop);
            }
        }
    }

    private async Task SendOrPauseAsync(Alert alert, CancellationToken stop)
    {
        if (await SendAsync(alert, stop) is not null)
        {
            await Task.Delay(RetryInterval, time, stop);
        }
    }

    [LoggerMessage(LogLevel.Error, "No PSAP has taken beacon alert {Alert}: {Fault}")]
    private static partial void LogNotTaken(ILogger logger, string alert, string fault);
}
