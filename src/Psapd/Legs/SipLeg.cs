using System.Net;
using Ng911.Emergency;
using Ng911.Media;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Legs;

/// <summary>What every SIP leg needs.</summary>
/// <param name="Claim">Sees each request in the leg's dialog first, and returns true if it has dealt with it.</param>
internal sealed record SipLegServices(
    EventLoop Loop, UserAgent Agent, PsapOptions Options, Func<SipLeg, ServerTransaction, bool> Claim);

/// <summary>A party on a SIP session, whichever side began it. It watches that the party is still there.</summary>
internal abstract class SipLeg(VoiceCall call, Party party, SipLegServices services) : Leg(call, party)
{
    private static readonly TimeSpan ProbeLimit = TimeSpan.FromSeconds(8);

    private readonly HashSet<string> _addedKinds = [];
    private Alarm? _watch;
    private DateTimeOffset _connectedAt;
    private bool _isSilent;
    private bool _sendsMessages;

    public Session? Session { get; private set; }

    public override PartyMedia Media => new([.. Streams.Select(stream => stream.Kind).Union(_sendsMessages ? ["text"] : [])])
    {
        IsHolding = Audio is { Send: false },
        IsSilent = _isSilent,
        HasFailed = _isSilent && Participant.LastPacketAt is not null,
        AudioFault = AudioFault,
    };

    /// <summary>Set for a phone that refused an offer of anything more.</summary>
    protected bool IsAudioOnly { get; set; }

    protected EventLoop Loop => services.Loop;

    protected UserAgent Agent => services.Agent;

    protected PsapOptions Options => services.Options;

    private IReadOnlyList<AgreedStream> Streams => Session?.Media.Streams ?? [];

    private AgreedStream? Audio => Streams.FirstOrDefault(stream => stream.Kind == "audio");

    private bool HasRecentMedia => Loop.Time.GetUtcNow() - (Participant.LastPacketAt ?? _connectedAt) < Options.MediaTimeout;

    private string? AudioFault => Audio switch
    {
        null when Streams.Count > 0 => "No audio was agreed with this party, so only text or video can reach them",
        { } audio when !Session!.Media.IsOurFamily(audio.Remote.Address) =>
            "This party's audio is on another IP version than ours",
        _ => null,
    };

    public override void Close(bool isByFault)
    {
        _watch?.Cancel();
        base.Close(isByFault);
        if (Session is { } session)
        {
            // Q.850's "temporary failure" tells another PSAP on the call that its caller is owed a callback, or another
            // call-taker.
            session.FailureReason = isByFault ? "Q.850;cause=41" : null;
            session.HangUp();
        }
    }

    public override void Tell(string from, string line)
    {
        if (Streams.Any(stream => stream.Kind == "text"))
        {
            Participant.SendText(line + "\u2028", from);
        }
        else if (IsConnected)
        {
            _ = Session!.SendAsync("MESSAGE", message => message.SetBody(TextMessage.BodyOf(line)));
        }
    }

    /// <summary>The party has sent text as a MESSAGE in its dialog, and so can read the same.</summary>
    public void ReceiveMessage(string text)
    {
        _sendsMessages = true;
        ReportMedia();
        Call.Send(new ReportMessage(Party.Id, text));
    }

    /// <summary>Offers this party a kind of media that the caller has added.</summary>
    public void Add(MediaCapability capability)
    {
        // The offer may have to wait its turn, and must not be queued again meanwhile.
        if (!IsAudioOnly && Session?.Media.Include(capability) == true && _addedKinds.Add(capability.Kind))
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
        session.Claim = transaction => services.Claim(this, transaction);
        session.Media.Agreed += ReportMedia;
        session.Ended += end =>
        {
            if (session == Session && !Party.HasLeft)
            {
                SessionEnded(end);
            }
        };
    }

    /// <summary>Detaches the session, so that its end no longer ends the leg.</summary>
    protected Session? Detach()
    {
        var session = Session;
        Session = null;
        return session;
    }

    protected virtual void SessionEnded(SessionEnd end)
    {
        var status = end.Response?.Status ?? (end.Cause == SessionEndCause.Lost ? 488 : 487);
        Call.Send(new ReportLeft(Party.Id, end.Cause, status, end.Response?.Reason ?? "Not connected"));
    }

    protected void Connect()
    {
        _connectedAt = Loop.Time.GetUtcNow();
        WatchLater();
        ReportProgress(200, "OK");
    }

    private async Task<bool> AnswersAsync()
    {
        var probe = Session!.SendAsync("OPTIONS");
        return await Task.WhenAny(probe, Loop.DelayAsync(ProbeLimit)) == probe
            && await probe is { IsLocal: false, Status: not (408 or 481) };
    }

    private void WatchLater() => _watch = Loop.After(Options.MediaTimeout / 4, () => _ = WatchAsync());

    // Silence alone ends nothing: the caller may still hear us. Only a party who also fails to answer OPTIONS is given up.
    private async Task WatchAsync()
    {
        var hasNoMedia = Streams.Count == 0;
        var isSilent = hasNoMedia || (!HasRecentMedia && Audio is { Send: true, Receive: true });
        if (isSilent != _isSilent || Media.HasFailed != Party.Media.HasFailed)
        {
            _isSilent = isSilent;
            ReportMedia();
            if (hasNoMedia)
            {
                // The ACK that should have answered our offer did not.
                Session!.Reoffer();
            }
        }

        if (!HasRecentMedia && !await AnswersAsync() && !HasRecentMedia)
        {
            ReportLost();
        }

        if (!Party.HasLeft)
        {
            WatchLater();
        }
    }
}
