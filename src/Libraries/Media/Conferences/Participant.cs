using System.Collections.Immutable;

namespace Ng911.Media;

/// <summary>One party to a conference, with up to one stream of each kind.</summary>
public sealed partial class Participant : IDisposable
{
    private readonly Conference _conference;
    private readonly RtpStream?[] _streams = new RtpStream?[Enum.GetValues<MediaKind>().Length];

    // RFC 3550 §6.5.1: streams with one canonical name are played in step. A random one gives nothing away.
    private readonly string _canonicalName = Guid.NewGuid().ToString("N");
    private ImmutableArray<Tap> _taps = [];
    private DateTimeOffset? _lastPacketAt;
    private volatile Playback? _playback;
    private volatile Headset? _headset;
    private volatile bool _muted;
    private volatile bool _held;
    private volatile IReadOnlyCollection<Participant>? _heardOnlyBy;
    private volatile bool _left;

    internal Participant(Conference conference, string label)
    {
        _conference = conference;
        Label = label;
    }

    /// <summary>A key was pressed: one of <c>0123456789*#ABCD</c>.</summary>
    public event Action<char>? DigitPressed;

    /// <summary>Real-time text arrived, with its backspaces and line ends as typed, and U+FFFD where some was lost.</summary>
    public event Action<string>? TextTyped;

    public string Label { get; }

    /// <summary>The IP version of the ports that are opened from now on; null for that of the engine's first address.</summary>
    public System.Net.Sockets.AddressFamily? Family { get; set; }

    /// <summary>Nobody hears its voice, and its voice is not recorded. Its text and video go on.</summary>
    public bool Muted
    {
        get => _muted;
        set => _muted = value;
    }

    /// <summary>
    /// It is cut off from the others in both directions but still recorded. What it types waits for its return.
    /// </summary>
    public bool Held
    {
        get => _held;
        set => _held = value;
    }

    /// <summary>The only ones who get its voice, text and video, or null for everybody.</summary>
    public IReadOnlyCollection<Participant>? HeardOnlyBy
    {
        get => _heardOnlyBy;
        set => _heardOnlyBy = value is null ? null : [.. value];
    }

    /// <summary>When RTP or RTCP last came from the peer, on any stream.</summary>
    public DateTimeOffset? LastPacketAt
    {
        get
        {
            lock (Gate)
            {
                return _lastPacketAt;
            }
        }
    }

    /// <summary>
    /// Binds a pair of ports, or returns the stream already open. Null when no port is free or the participant has left.
    /// </summary>
    public RtpStream? Open(MediaKind kind)
    {
        // The search for a free port can be long, and the clock thread must not wait for it.
        var ports = Volatile.Read(ref _streams[(int)kind]) is null && !_left ? Engine.Ports.Take(Family) : null;
        lock (Gate)
        {
            if (ports is not null && (_left || _streams[(int)kind] is not null))
            {
                Engine.Ports.Return(ports);
            }
            else if (ports is not null)
            {
                var session = new RtpSession(kind, Engine.Ports, ports, _canonicalName, Engine.Clock);
                _streams[(int)kind] = new RtpStream(this, CreateChannel(kind, session));
            }

            return _streams[(int)kind];
        }
    }

    /// <summary>
    /// Plays a sound to this participant alone, over the mix and into the recording, in place of any that is playing.
    /// </summary>
    /// <param name="finished">Called when the sound has played to its end; not when it is replaced or stopped.</param>
    public void Play(Sound sound, bool loop = false, Action? finished = null)
    {
        lock (Gate)
        {
            _playback = _left ? null : new Playback(sound, loop, finished);
        }
    }

    public void StopPlaying()
    {
        lock (Gate)
        {
            _playback = null;
        }
    }

    /// <summary>
    /// Presses a key, as RFC 4733 events where they were negotiated and as tones otherwise. Other characters are ignored.
    /// </summary>
    public void SendDigit(char digit)
    {
        lock (Gate)
        {
            Audio?.SendDigit(digit);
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
                _conference.Text.Tell(this, text, from);
            }
        }
    }

    /// <summary>
    /// Taps this participant's voice before mute and hold apply: 320 samples at 16 kHz every 20 ms, silence included, until
    /// the result is disposed.
    /// </summary>
    public IDisposable Listen(Action<ReadOnlySpan<short>> frame)
    {
        var tap = new Tap(this, frame);
        ImmutableInterlocked.Update(ref _taps, taps => taps.Add(tap));
        return tap;
    }

    /// <summary>Gives the participant a voice and an ear without RTP, in place of any headset that it had.</summary>
    /// <param name="hear">Gets each 20 ms that the participant hears, on the clock thread. It must only hand them on.</param>
    public Headset Wear(Action<ReadOnlySpan<short>> hear) => _headset = new Headset(hear);

    /// <summary>Leaves the conference and frees the ports.</summary>
    public void Dispose()
    {
        lock (Gate)
        {
            _left = true;
            _playback = null;
            _conference.Text.Forget(this);
            foreach (var stream in _streams)
            {
                stream?.Dispose();
            }

            _conference.Participants.Remove(this);
        }
    }

    private sealed class Tap(Participant participant, Action<ReadOnlySpan<short>> frame) : IDisposable
    {
        public Action<ReadOnlySpan<short>> Frame => frame;

        public void Dispose() => ImmutableInterlocked.Update(ref participant._taps, taps => taps.Remove(this));
    }
}
