using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;
using Ng911.SipHosting;

namespace Ng911.Rescue.Beacons;

/// <summary>
/// Puts each alert that is worth acting on into the call path, until a PSAP takes it, and then each further pass of it.
/// </summary>
internal sealed partial class AlertCalls(
    AlertBook alerts, SipSender sip, RescueOptions options, Changes changes, TimeProvider time, ILogger<AlertCalls> logger)
    : Rounds(changes, logger)
{
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(5);

    // How long an ESRP may be silent before the next is tried. A PSAP shows a second copy only once.
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(8);

    private readonly Dictionary<string, Task> _sending = [];
    private readonly ConcurrentDictionary<string, string> _faults = [];

    /// <summary>Why the latest try at an alert failed, or null.</summary>
    public string? FaultOf(string alert) => _faults.GetValueOrDefault(alert);

    /// <returns>Why no PSAP took it, or null.</returns>
    public async Task<string?> SendAsync(Alert alert, CancellationToken stop)
    {
        var fault = alert.Position is null ? "it has no position to route by" : "no Esrp is set up";
        foreach (var esrp in options.Esrps.Where(_ => alert.Position is not null))
        {
            var sending = sip.SendAsync(AlertMessage.For(alert, esrp, options.ElementId, time.GetUtcNow()));
            var response = await Task.WhenAny(sending, Task.Delay(Patience, time, stop)) == sending ? await sending : null;
            if (response is { IsSuccess: true })
            {
                _faults.TryRemove(alert.Id, out _);
                await alerts.NoteSentAsync(alert);
                return null;
            }

            fault = response is null ? $"{esrp} did not answer" : $"{esrp} answered {response.Status} {response.Reason}";
        }

        if (FaultOf(alert.Id) != fault)
        {
            _faults[alert.Id] = fault;
            LogNotTaken(Logger, alert.Id, fault);
            Changes.Note();
        }

        return fault;
    }

    protected override async Task RoundAsync(CancellationToken stop)
    {
        _sending.Where(pair => pair.Value.IsCompleted).ToList().ForEach(done => _sending.Remove(done.Key));
        foreach (var (alert, sentAt, hasNews) in await alerts.AllAsync())
        {
            var isDue = hasNews && !alert.IsStale && (alert.Advice == Advice.Act || sentAt is not null);
            if (isDue && !_sending.ContainsKey(alert.Id))
            {
                _sending[alert.Id] = GuardedAsync(() => SendOrPauseAsync(alert, stop), stop);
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
