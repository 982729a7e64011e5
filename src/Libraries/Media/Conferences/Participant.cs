namespace Ng911.Media;

/// <summary>One party to a conference, with up to one stream of each kind.</summary>
public sealed partial class Participant : IDisposable
{
    private readonly Conference _conference;
    private readonly RtpStream?[] _streams = new RtpStream?[Enum.GetValues<MediaKind>().Length];

    // RFC 3550 §6.5.1: a peer synchronizes the streams that share a canonical name. A random name reveals nothing about us.
    private readonly string _canonicalName = Guid.NewGuid().ToString("N");
    private readonly SubscriptionList<Action<ReadOnlySpan<short>>> _listeners = new();
    private readonly SubscriptionList<Action<AudioFrame>> _detectors = new();
    private IDisposable? _digitDetection;
    private volatile IReadOnlyCollection<Participant>? _heardOnlyBy;
    private volatile bool _left;

    internal Participant(Conference conference, string label)
    {
        _conference = conference;
        Party = new MediaParty(label, conference.Clock);
    }

    /// <summary>A key was pressed: one of <c>0123456789*#ABCD</c>.</summary>
    public event Action<char>? DigitPressed;

    /// <summary>Real-time text arrived, with its backspaces and line ends as typed, and U+FFFD where some was lost.</summary>
    public event Action<string>? TextTyped;

    public string Label => Party.Label;

    /// <summary>The IP version of the ports that are opened from now on; null for that of the engine's first address.</summary>
    public System.Net.Sockets.AddressFamily? Family { get; set; }

    /// <summary>Nobody hears its voice, and its voice is not recorded. Its text and video are not affected.</summary>
    public bool Muted
    {
        get => Party.Muted;
        set => Party.Muted = value;
    }

    /// <summary>
    /// It is cut off from the others in both directions but still recorded. What it types is delivered when the hold ends.
    /// </summary>
    public bool Held
    {
        get => Party.Held;
        set => Party.Held = value;
    }

    /// <summary>The only ones who get its voice, text and video, or null for everybody.</summary>
    public IReadOnlyCollection<Participant>? HeardOnlyBy
    {
        get => _heardOnlyBy;
        set
        {
            var audience = value?.ToList().AsReadOnly();
            lock (Gate)
            {
                _heardOnlyBy = audience;
                Party.Audience = audience?.Select(participant => participant.Party).ToArray();
            }
        }
    }

    /// <summary>When RTP or RTCP last came from the peer, on any stream.</summary>
    public DateTimeOffset? LastPacketAt
    {
        get
        {
            lock (Gate)
            {
                return Party.LastPacketAt;
            }
        }
    }

    /// <summary>Its pipeline, which is also how an <see cref="IRecorder"/> sees it.</summary>
    internal MediaParty Party { get; }

    internal Lock Gate => _conference.Gate;

    /// <summary>
    /// Binds a pair of ports, or returns the stream already open. Null when no port is free or the participant has left.
    /// </summary>
    public RtpStream? Open(MediaKind kind)
    {
        // Finding a free port can be slow, so it is done outside the lock that the media thread needs.
        var needsPorts = Volatile.Read(ref _streams[(int)kind]) is null && !_left;
        var ports = needsPorts ? _conference.Ports.Take(Family) : null;
        lock (Gate)
        {
            if (ports is not null && (_left || _streams[(int)kind] is not null))
            {
                _conference.Ports.Return(ports);
            }
            else if (ports is not null)
            {
                _conference.Watch.Add(ports.Rtcp);
                var session = new RtpSession(kind, _conference.Ports, ports, _canonicalName, _conference.Clock);
                var channel = CreateChannel(kind, session);
                Party.SetChannel(kind, channel);
                _streams[(int)kind] = new RtpStream(this, channel, _conference.Codecs);
            }

            return _streams[(int)kind];
        }
    }

    /// <summary>
    /// Plays a sound to this participant alone, on top of its mix. The sound is recorded, and replaces any that is playing.
    /// </summary>
    /// <param name="finished">Called when the sound has played to its end; not when it is replaced or stopped.</param>
    public void Play(Sound sound, bool loop = false, Action? finished = null)
    {
        lock (Gate)
        {
            Party.Playback = _left ? null : new Playback(sound, loop, finished);
        }
    }

    public void StopPlaying()
    {
        lock (Gate)
        {
            Party.Playback = null;
        }
    }

    /// <summary>
    /// Sends a key press, as RFC 4733 events where they were negotiated and as tones otherwise. Other characters are ignored.
    /// </summary>
    public void SendDigit(char digit)
    {
        lock (Gate)
        {
            Party.Audio?.SendDigit(digit);
        }
    }

    /// <summary>Sends text to this participant alone, even on hold. It waits until there is a text stream.</summary>
    /// <param name="from">The name to show beside it, or null for a notice from the system.</param>
    public void SendText(string text, string? from = null)
    {
        lock (Gate)
        {
            if (!_left)
            {
                _conference.Text.SendTo(Party, text, from);
            }
        }
    }

    /// <summary>
    /// Passes on this participant's voice before mute and hold apply: 320 samples at 16 kHz every 20 ms, silence included, until
    /// the result is disposed.
    /// </summary>
    public IDisposable Listen(Action<ReadOnlySpan<short>> frame) => _listeners.Add(frame);

    /// <summary>Lets the participant speak and hear without RTP. It replaces any earlier headset.</summary>
    /// <param name="hear">Gets each 20 ms that the participant hears, on the media thread. It must not block.</param>
    public Headset Wear(Action<ReadOnlySpan<short>> hear) => Party.Headset = new Headset(hear);

    /// <summary>Leaves the conference and frees the ports.</summary>
    public void Dispose()
    {
        lock (Gate)
        {
            _left = true;
            Party.Playback = null;
            _conference.Text.DiscardTextFor(Party);
            foreach (var stream in _streams)
            {
                stream?.Dispose();
            }

            _conference.Remove(this);
        }
    }

    /// <summary>Runs a detector on this participant's voice, before mute and hold apply, until the result is disposed.</summary>
    /// <param name="found">Gets each result, as an event does: on the media thread, outside the lock.</param>
    internal IDisposable Detect<T>(IDetector<T> detector, Action<T> found) =>
        AddDetector(detector, result => Raise(found, result));

    internal bool IsOpen(RtpStream stream) => Array.IndexOf(_streams, stream) >= 0;

    /// <summary>Called under the lock by a stream that closes. Returns false if it was closed already.</summary>
    internal bool TryRemove(RtpStream stream)
    {
        var index = Array.IndexOf(_streams, stream);
        if (index < 0)
        {
            return false;
        }

        _streams[index] = null;
        Party.SetChannel((MediaKind)index, null);
        if ((MediaKind)index == MediaKind.Audio)
        {
            _digitDetection?.Dispose();
        }

        return true;
    }

    private IDisposable AddDetector<T>(IDetector<T> detector, Action<T> report) => _detectors.Add(voice =>
    {
        if (detector.TryDetect(voice.At(detector.SampleRate), out var result))
        {
            report(result);
        }
    });

    private MediaChannel CreateChannel(MediaKind kind, RtpSession session) => kind switch
    {
        MediaKind.Audio => CreateAudioChannel(session),
        MediaKind.Text => new TextChannel(session, _conference.Clock, OnText),
        _ => new VideoChannel(session, _conference.Clock, OnVideo),
    };

    private AudioChannel CreateAudioChannel(RtpSession session)
    {
        // One receiver takes both the tones and the events, so that a key sent both ways is reported once.
        var digits = new DigitReceiver(_conference.Clock);
        _digitDetection = AddDetector(digits, OnDigit);
        return new AudioChannel(session, _conference.Clock, _conference.Codecs, OnTelephoneEvent);

        void OnTelephoneEvent(in RtpPacket packet, PayloadFormat format, long index)
        {
            if (digits.TryReadEvent(packet, out var digit))
            {
                OnDigit(digit);
            }
        }
    }
}
