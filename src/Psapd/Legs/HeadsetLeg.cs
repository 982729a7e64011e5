using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>One of our own people, talking through their browser.</summary>
internal sealed class HeadsetLeg(VoiceCall call, Party party, CallTaker callTaker, EventLoop loop, PsapOptions options)
    : Leg(call, party)
{
    // Time for a page to be reloaded without the caller going back to the queue.
    private static readonly TimeSpan ReloadLimit = TimeSpan.FromSeconds(8);

    private Alarm? _reload;

    /// <summary>While the page is closed the leg is on hold, so the caller hears the announcement and not silence.</summary>
    public override PartyMedia Media => new(["audio"]) { IsHolding = callTaker.Browser is null };

    public override void Start()
    {
        ReportMedia();
        ReportProgress(180, "Ringing");
        loop.After(options.RingTimeout, () => GiveUp(480, "No answer"));
        if (Party.Destination!.AnswersItself)
        {
            loop.Run(PickUp);
        }
    }

    public override void PickUp()
    {
        if (Party is { HasLeft: false, IsConnected: false })
        {
            callTaker.Browser?.Plug(Participant);
            ReportProgress(200, "OK");
        }
    }

    /// <summary>The owner's page has gone, or a new one has come.</summary>
    public void BrowserChanged()
    {
        _reload?.Cancel();
        if (!IsConnected)
        {
            GiveUp(480, "The console was closed");
        }
        else if (callTaker.Browser is { } browser)
        {
            browser.Plug(Participant);
        }
        else
        {
            _reload = loop.After(ReloadLimit, ReportLost);
        }

        ReportMedia();
    }
}
