using Ng911.Psapd.Calls;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>One of our own people, talking through their browser.</summary>
internal sealed class HeadsetLeg(Call call, LegRole role, Destination destination)
    : Leg(call, role, destination.Name, destination.CallTaker)
{
    // Time for a page to be reloaded without the caller going back to the queue.
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(8);

    private Alarm? _grace;

    public override AbsoluteUri Address => destination.Uri;

    public override IEnumerable<string> Media => ["audio"];

    /// <summary>While the page is away the caller hears the hold announcement rather than silence.</summary>
    public override bool IsHolding => CallTaker!.Browser is null;

    private EventLoop Loop => Call.Exchange.Loop;

    public override void Start()
    {
        Report(180, "Ringing");
        Loop.After(Call.Exchange.Options.RingTimeout, () => Miss(480, "No answer"));
        if (destination.AnswersItself)
        {
            Loop.Run(Answer);
        }
    }

    public void Answer()
    {
        if (End is null && !IsConnected)
        {
            CallTaker!.Browser?.Plug(Participant);
            Report(200, "OK");
        }
    }

    /// <summary>The owner's page has gone, or a new one has come.</summary>
    public void BrowserChanged()
    {
        _grace?.Cancel();
        if (!IsConnected)
        {
            Miss(480, "The console was closed");
        }
        else if (CallTaker!.Browser is { } browser)
        {
            browser.Plug(Participant);
        }
        else
        {
            _grace = Loop.After(Grace, () => Finish(new SessionEnd(SessionEndCause.Lost)));
        }

        Call.Settle();
    }

    public override void HangUp() => Finish(new SessionEnd(SessionEndCause.Local));

    private void Miss(int status, string reason)
    {
        if (!IsConnected)
        {
            Finish(new SessionEnd(SessionEndCause.Refused), status, reason);
        }
    }
}
