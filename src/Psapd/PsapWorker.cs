using Microsoft.Extensions.Hosting;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Psapd.Availability;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Msrp;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd;

/// <summary>Starts the PSAP, takes up what the last run left, and accounts for the calls in progress when it stops.</summary>
internal sealed class PsapWorker(
    SipStack stack,
    SipFrontDesk frontDesk,
    Exchange exchange,
    CallMetrics metrics,
    MsrpListener msrp,
    Duty duty,
    Restoration restoration,
    Fitness fitness,
    SupervisorAlarms alarms,
    PublishedStates states,
    WriteQueue writes,
    Readiness? readiness = null,
    Watchdog? watchdog = null)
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
        metrics.Observe("ng911.psap.alarms", "Alarms on the consoles' banner.", () => alarms.All.Count);
        metrics.Observe("ng911.psap.unfit", "1 while calls are passed on for a fault.", () => fitness.Fault is null ? 0 : 1);
        readiness?.Add(() => fitness.Fault);
        watchdog?.Watch("the media clock", Watchdog.LoopLimit, () => exchange.Mixer.Frames);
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
        var stop = _stop.Token;
        var restoring = stack.Loop.InvokeAsync(() => restoration.RunAsync(stop)).Unwrap();
        await await Task.WhenAny(restoring, Task.Delay(Patience));
        stack.Loop.Run(() =>
        {
            if (!fitness.Assessed.IsCompleted)
            {
                fitness.Assess(hasPhones: false);
            }

            exchange.Reception.Open();
            states.Start();
            _ = alarms.WatchAsync(stop);
        });
    }
}
