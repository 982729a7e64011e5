using Microsoft.Extensions.Hosting;
using Ng911.Media;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Psapd.Availability;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Logging;
using Ng911.Psapd.Msrp;
using Ng911.Psapd.Records;
using Ng911.Psapd.Texts;
using Ng911.Sip;

namespace Ng911.Psapd;

/// <summary>Starts the PSAP, takes up what the last run left, and accounts for the calls in progress when it stops.</summary>
internal sealed class PsapWorker(
    SipStack stack,
    SipFrontDesk frontDesk,
    Switchboard switchboard,
    Subscriptions subscriptions,
    Distributor distributor,
    CallbackList callbacks,
    IncidentBook incidents,
    TextReception texts,
    MediaEngine mixer,
    CallLog log,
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
    private static readonly TimeSpan WaitLimit = TimeSpan.FromSeconds(5);

    private readonly CancellationTokenSource _stop = new();

    public async Task StartAsync(CancellationToken cancellationToken)
    {
        switchboard.Subscribe(subscriptions.InOrder);
        incidents.Changed += RefreshCallsOf;
        metrics.Observe("ng911.psap.queued", "Calls that wait for a call-taker.", () => distributor.Waiting.Count);
        metrics.Observe("ng911.psap.callbacks", "Callers on the callback list.", () => callbacks.Count);
        metrics.Observe("ng911.psap.media_ports", "Media ports in use.", () => mixer.PortsInUse);
        metrics.Observe("ng911.psap.conversations", "Text conversations in progress.", () => switchboard.Conversations.Count);
        metrics.Observe("ng911.psap.alarms", "Alarms on the consoles' banner.", () => alarms.All.Count);
        metrics.Observe("ng911.psap.unfit", "1 while calls are passed on for a fault.", () => fitness.Fault is null ? 0 : 1);
        readiness?.Add(() => fitness.Fault);
        watchdog?.Watch("the media clock", Watchdog.LoopLimit, () => mixer.Frames);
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
            foreach (var call in switchboard.Calls.ToList())
            {
                switchboard.Send(call, new End(CallOutcome.CutOff));
            }

            return log.RecordingsClosed();
        });
        await closed.WaitAsync(WaitLimit, cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        // A standby takes over as soon as the lock is free, and must find these calls closed.
        await writes.FlushAsync().WaitAsync(writes.IsStalled ? TimeSpan.Zero : WaitLimit, cancellationToken)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    public void Dispose() => _stop.Dispose();

    private void RefreshCallsOf(Incident incident)
    {
        foreach (var interaction in switchboard.Open.Where(each => each.Record.Identifiers.IncidentId == incident.Id).ToList())
        {
            switchboard.Send(interaction, new Refresh());
        }
    }

    private async Task TakeUpAsync()
    {
        var stop = _stop.Token;
        var restoring = stack.Loop.InvokeAsync(() => restoration.RunAsync(stop)).Unwrap();
        await await Task.WhenAny(restoring, Task.Delay(WaitLimit));
        stack.Loop.Run(() =>
        {
            if (!fitness.Assessed.IsCompleted)
            {
                fitness.Assess(hasPhones: false);
            }

            texts.Open();
            states.Start();
            _ = alarms.WatchAsync(stop);
        });
    }
}
