using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>A party on a SIP session, whichever side began it. It watches that the party is still there.</summary>
internal abstract class SipLeg(Call call, LegRole role, string name, CallTaker? callTaker) : Leg(call, role, name, callTaker)
{
    private Alarm? _watch;
    private DateTimeOffset _connectedAt;

    public Session? Session { get; private set; }

    /// <summary>Whether media that should be coming has stopped.</summary>
    public bool IsSilent { get; private set; }

    /// <summary>Whether the party's BYE said that the network, not the person, ended the call.</summary>
    public bool WasCutOff { get; set; }

    public override bool IsHolding => Audio is { Send: false };

    public override IEnumerable<string> Media => Session?.Media.Streams.Select(stream => stream.Kind) ?? [];

    protected Exchange Exchange => Call.Exchange;

    private AgreedStream? Audio => Session?.Media.Streams.FirstOrDefault(stream => stream.Kind == "audio");

    private bool HasRecentMedia => Exchange.Now - (Participant.LastPacketAt ?? _connectedAt) < Exchange.Options.MediaTimeout;

    public override void HangUp() => Drop(new SessionEnd(SessionEndCause.Local));

    /// <summary>Offers this party a kind of media that the caller has added.</summary>
    public void Add(MediaCapability capability)
    {
        if (Session?.Media.Include(capability) == true)
        {
            Session.Reoffer();
        }
    }

    protected void Attach(Session session)
    {
        Session = session;
        session.IsAlive = () => Participant.LastPacketAt is not null && HasRecentMedia;
        session.Claim = transaction => Exchange.InCallRequests.Handle(this, transaction);
        session.Media.Agreed += Call.Settle;
        session.Ended += end =>
        {
            if (session == Session)
            {
                Ended(end);
            }
        };
    }

    protected virtual void Ended(SessionEnd end)
    {
        _watch?.Cancel();
        Finish(end, end.Response?.Status ?? (end.Cause == SessionEndCause.Lost ? 488 : 487), end.Response?.Reason ?? "Not connected");
    }

    protected void Connect()
    {
        _connectedAt = Exchange.Now;
        WatchAgain();
        Report(200, "OK");
    }

    /// <summary>Ends the leg for a cause of our own finding, and then the session.</summary>
    protected void Drop(SessionEnd end, int status = 487, string reason = "Request Terminated")
    {
        _watch?.Cancel();
        Finish(end, status, reason);
        Session?.HangUp();
    }

    private void WatchAgain() => _watch = Exchange.Loop.After(Exchange.Options.MediaTimeout / 4, () => _ = WatchAsync());

    // Silence alone ends nothing: the caller may still hear us. Only a party who also fails to answer OPTIONS is given up.
    private async Task WatchAsync()
    {
        var isSilent = !HasRecentMedia && !IsHolding && Audio is { Receive: true };
        if (isSilent != IsSilent)
        {
            IsSilent = isSilent;
            Call.MediaChanged(this);
        }

        if (!HasRecentMedia && await Session!.SendAsync("OPTIONS") is { IsLocal: true } or { Status: 408 or 481 } && !HasRecentMedia)
        {
            Drop(new SessionEnd(SessionEndCause.Lost));
        }

        if (End is null)
        {
            WatchAgain();
        }
    }
}
