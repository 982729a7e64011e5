using System.Net;
using System.Text;
using Ng911.Media;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>A party on a SIP session, whichever side began it. It watches that the party is still there.</summary>
internal abstract class SipLeg(Call call, LegRole role, string name, CallTaker? callTaker) : Leg(call, role, name, callTaker)
{
    private static readonly TimeSpan ProbeLimit = TimeSpan.FromSeconds(8);

    private Alarm? _watch;
    private DateTimeOffset _connectedAt;

    public Session? Session { get; private set; }

    /// <summary>Whether media that should be coming has stopped.</summary>
    public bool IsSilent { get; private set; }

    /// <summary>Why the media that has been agreed can carry no voice; null if it can, and before any is agreed.</summary>
    public string? AudioFault => Session?.Media switch
    {
        null or { Streams.Count: 0 } => null,
        _ when Audio is null => "No audio was agreed with this party, so only text or video can reach them",
        var media when !media.IsOurFamily(Audio.Remote.Address) => "This party's audio is on another IP version than ours",
        _ => null,
    };

    /// <summary>The last <see cref="AudioFault"/> that the timeline has.</summary>
    public string? NotedAudioFault { get; set; }

    /// <summary>Whether the party's BYE said that the network, not the person, ended the call.</summary>
    public bool WasCutOff { get; set; }

    public override bool HasFailed => IsSilent && Participant.LastPacketAt is not null;

    public override bool IsHolding => Audio is { Send: false };

    /// <summary>Whether the party has sent text as MESSAGE requests in its dialog, and so can read the same.</summary>
    public bool SendsMessages { get; set; }

    public override IEnumerable<string> Media =>
        (Session?.Media.Streams.Select(stream => stream.Kind) ?? []).Union(SendsMessages ? ["text"] : []);

    /// <summary>Set for a phone that refused an offer of anything more.</summary>
    protected bool IsAudioOnly { get; set; }

    protected Exchange Exchange => Call.Exchange;

    private AgreedStream? Audio => Session?.Media.Streams.FirstOrDefault(stream => stream.Kind == "audio");

    private bool HasRecentMedia => Exchange.Now - (Participant.LastPacketAt ?? _connectedAt) < Exchange.Options.MediaTimeout;

    public override void HangUp() => Drop(new SessionEnd(SessionEndCause.Local));

    public override void Tell(string from, string line)
    {
        if (Session?.Media.Streams.Any(stream => stream.Kind == "text") == true)
        {
            Participant.SendText(line + "\u2028", from);
        }
        else if (IsConnected)
        {
            var text = new BodyPart("text/plain;charset=utf-8", Encoding.UTF8.GetBytes(line));
            _ = Session!.SendAsync("MESSAGE", message => message.SetBody(text));
        }
    }

    /// <summary>Offers this party a kind of media that the caller has added.</summary>
    public void Add(MediaCapability capability)
    {
        if (!IsAudioOnly && Session?.Media.Include(capability) == true)
        {
            Session.Reoffer();
        }
    }

    /// <summary>Binds ports in the IP version of our address, in place of any of the other. False if none is free.</summary>
    protected bool TryOpenAudio(IPAddress ours)
    {
        if (Participant.Family is { } bound && bound != ours.AddressFamily)
        {
            Participant.Open(MediaKind.Audio)?.Dispose();
        }

        Participant.Family = ours.AddressFamily;
        return Participant.Open(MediaKind.Audio) is not null;
    }

    protected void Attach(Session session)
    {
        Session = session;
        session.IsAlive = () => Participant.LastPacketAt is not null && HasRecentMedia;
        session.Claim = transaction => Exchange.InCallRequests.Handle(this, transaction);
        session.Media.Agreed += Call.Settle;
        session.Media.Agreed += () => Call.CheckAudio(this);
        session.Ended += end =>
        {
            if (session == Session)
            {
                Ended(end);
            }
        };
    }

    /// <summary>Lets go of the session, whose end then means nothing to the leg.</summary>
    protected Session? Detach()
    {
        var session = Session;
        Session = null;
        return session;
    }

    protected virtual void Ended(SessionEnd end)
    {
        _watch?.Cancel();
        var status = end.Response?.Status ?? (end.Cause == SessionEndCause.Lost ? 488 : 487);
        Finish(end, status, end.Response?.Reason ?? "Not connected");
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

    private async Task<bool> AnswersAsync()
    {
        var late = new TaskCompletionSource();
        var probe = Session!.SendAsync("OPTIONS");
        Exchange.Loop.After(ProbeLimit, late.SetResult);
        return await Task.WhenAny(probe, late.Task) == probe && await probe is { IsLocal: false, Status: not (408 or 481) };
    }

    private void WatchAgain() => _watch = Exchange.Loop.After(Exchange.Options.MediaTimeout / 4, () => _ = WatchAsync());

    // Silence alone ends nothing: the caller may still hear us. Only a party who also fails to answer OPTIONS is given up.
    private async Task WatchAsync()
    {
        var hasNoMedia = Session!.Media.Streams.Count == 0;
        var isSilent = hasNoMedia || (!HasRecentMedia && !IsHolding && Audio is { Receive: true });
        if (isSilent != IsSilent)
        {
            IsSilent = isSilent;
            Call.MediaChanged(this);
            if (hasNoMedia)
            {
                // The ACK that should have answered our offer did not.
                Session.Reoffer();
            }
        }

        if (!HasRecentMedia && !await AnswersAsync() && !HasRecentMedia)
        {
            Drop(new SessionEnd(SessionEndCause.Lost));
        }

        if (End is null)
        {
            WatchAgain();
        }
    }
}
