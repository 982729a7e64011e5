using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Media;
using Ng911.Platform.Storage;
using Ng911.Psapd.Availability;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Msrp;
using Ng911.Psapd.Records;
using Ng911.Shared;
using Ng911.Sip;

namespace Ng911.Psapd;

/// <summary>Starts the PSAP, takes up what the last run left, and accounts for the calls in progress when it stops.</summary>
internal sealed partial class PsapWorker(
    SipStack stack,
    SipFrontDesk frontDesk,
    Exchange exchange,
    Phones phones,
    StatusLog statuses,
    CallMetrics metrics,
    MsrpListener msrp,
    Duty duty,
    Leadership leadership,
    Diversion diversion,
    PublishedStates states,
    WriteQueue writes,
    ILogger<PsapWorker> logger)
    : IHostedService, IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _stop = new();

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        // Each of these reads the operator's files or binds an address, and should fail now rather than during a call.
        _ = (exchange.Voice, exchange.IncidentTypes, exchange.Mixer, exchange.Invitations, exchange.Distributor, exchange.Texts);
        metrics.Observe("ng911.psap.queued", "Calls that wait for a call-taker.", () => exchange.Distributor.Waiting.Count);
        metrics.Observe("ng911.psap.callbacks", "Callers on the callback list.", () => exchange.Callbacks.Count);
        metrics.Observe("ng911.psap.media_ports", "Media ports in use.", () => exchange.Mixer.PortsInUse);
        metrics.Observe("ng911.psap.conversations", "Text conversations in progress.", () => exchange.Texts.Count);
        exchange.Incidents.Changed += incident =>
            exchange.Live.Where(live => live.Record.Identifiers.IncidentId == incident.Id).ToList().ForEach(live => live.Touch());
        var starting = duty.StartAsync(TakeUpAsync, _stop.Token);
        stack.Start(frontDesk);
        await starting;
    }

    public async Task StopAsync(CancellationToken cancellationToken)
    {
        await _stop.CancelAsync();
        var closed = await stack.Loop.InvokeAsync(() =>
        {
            msrp.Stop();
            states.EndSubscriptions();
            exchange.Switchboard.Calls.ToList().ForEach(call => call.End(CallOutcome.CutOff));
            return exchange.Log.RecordingsClosed();
        });
        await closed.WaitAsync(Patience, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // A standby takes over as soon as the lock is free, and must find these calls closed.
        await writes.FlushAsync().WaitAsync(writes.IsStalled ? TimeSpan.Zero : Patience, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _stop.Dispose();

    private async Task TakeUpAsync()
    {
        // Calls are taken meanwhile, and for as long as the database is away.
        var startedAt = exchange.Now;
        var restoring = stack.Loop.InvokeAsync(() => RestoreAsync(startedAt)).Unwrap();
        await await Task.WhenAny(restoring, Task.Delay(Patience));
        stack.Loop.Run(exchange.Reception.Open);
        stack.Loop.Run(states.Start);
    }

    private async Task RestoreAsync(DateTimeOffset startedAt)
    {
        while (!_stop.IsCancellationRequested)
        {
            try
            {
                // What the last run left on disk belongs in the database before that is read.
                await writes.FlushAsync();
                await diversion.RestoreAsync();
                var away = await statuses.LoadAwayAsync();
                await exchange.Roster.RestoreAsync(away, phones.RestoreAsync);
                await exchange.Incidents.RestoreAsync();
                await exchange.Callbacks.RestoreAsync();
                await exchange.Reception.RestoreAsync();

                // One that began without the database may find that the open calls are another instance's.
                await leadership.Confirmed;
                await CloseCutOffCallsAsync(startedAt);
                return;
            }
            catch (Exception error) when (Store.IsOutage(error))
            {
                LogAway(logger, error.Message);
                await Task.Delay(Patience, stack.Loop.Time);
            }
        }
    }

    private async Task CloseCutOffCallsAsync(DateTimeOffset startedAt)
    {
        var log = exchange.Log;
        var values = new { before = startedAt.ToUnixTimeMilliseconds() };
        foreach (var open in await log.History.SelectAsync("outcome IS NULL AND kind <> 'text' AND arrived_at < @before", values))
        {
            var call = (await log.History.FindAsync(open.Id))!;
            (call.Outcome, call.EndedAt) = (CallOutcome.CutOff, call.Timeline.LastOrDefault()?.At ?? call.ArrivedAt);
            log.Add(call, new CallEvent(startedAt, "ended", null, Words.Of(CallOutcome.CutOff)));

            // The row is closed last, so that a second crash now leaves the call to be found again.
            exchange.Callbacks.Ended(call);
            await log.AddAsync(call, Recording.RecoverAsync(log.RecordingPathOf(call)));
            log.Update(call);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The database cannot be read yet; calls are taken meanwhile: {Cause}")]
    private static partial void LogAway(ILogger logger, string cause);
}
