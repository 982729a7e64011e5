namespace Ng911.Media;

/// <summary>
/// One participant's media pipeline: its channels, its voice in this frame, and the mix that it hears. The volatile fields may
/// be set from any thread. Everything else runs under the conference's lock.
/// </summary>
internal sealed class MediaParty(string label, MediaClock clock)
{
    private readonly MediaChannel?[] _channels = new MediaChannel?[Enum.GetValues<MediaKind>().Length];
    private readonly Mix _mix = new();
    private volatile Playback? _playback;
    private volatile Headset? _headset;
    private volatile bool _muted;
    private volatile bool _held;

    public string Label => label;

    /// <summary>What it says in this frame, whether that came from RTP or a headset. Mute and hold do not change it.</summary>
    public AudioFrame Voice { get; } = new();

    public bool Muted
    {
        get => _muted;
        set => _muted = value;
    }

    public bool Held
    {
        get => _held;
        set => _held = value;
    }

    /// <summary>The only parties who get its media, or null for everybody.</summary>
    public MediaParty[]? Audience { get; set; }

    /// <summary>The sound that is being played to it.</summary>
    public Playback? Playback
    {
        get => _playback;
        set => _playback = value;
    }

    public Headset? Headset
    {
        get => _headset;
        set => _headset = value;
    }

    public DateTimeOffset? LastPacketAt { get; private set; }

    public AudioChannel? Audio => (AudioChannel?)_channels[(int)MediaKind.Audio];

    public TextChannel? Text => (TextChannel?)_channels[(int)MediaKind.Text];

    public VideoChannel? Video => (VideoChannel?)_channels[(int)MediaKind.Video];

    public void SetChannel(MediaKind kind, MediaChannel? channel) => _channels[(int)kind] = channel;

    /// <summary>Removes a playback, unless it has been replaced or stopped. It needs no lock.</summary>
    public bool TryRemovePlayback(Playback playback) => Interlocked.CompareExchange(ref _playback, null, playback) == playback;

    /// <summary>Whether hold and whisper let its media through to another party.</summary>
    public bool Reaches(MediaParty other) => Reaches(other, Audience);

    public bool Reaches(MediaParty other, MediaParty[]? audience) =>
        other != this && !Held && !other.Held && (audience is null || Array.IndexOf(audience, other) >= 0);

    /// <summary>Reads the packets that have arrived, and fills <see cref="Voice"/> with the next frame.</summary>
    public void Receive()
    {
        foreach (var channel in _channels)
        {
            if (channel is not null && channel.Session.Poll(channel))
            {
                LastPacketAt = clock.UtcNow;
            }
        }

        Text?.FlushReceived();
        if (Audio is { } audio)
        {
            audio.ReadFrame(Voice);
        }
        else if (Headset is { } headset)
        {
            headset.ReadFrame(Voice);
        }
        else
        {
            Voice.Clear();
        }
    }

    /// <summary>Mixes, encodes and sends what this party hears, and sends any text or key frame request that is due.</summary>
    /// <param name="parties">Everybody in the conference, after each has run <see cref="Receive"/>.</param>
    public void Send(List<MediaParty> parties)
    {
        if (Audio is { SampleRate: { } rate, Session.CanSend: true } audio)
        {
            audio.Send(MixAt(rate, parties));
        }

        Headset?.Send(MixAt(AudioFrame.Wideband, parties));
        Text?.Send(needsLabels: parties.Count(party => party.Text is not null) > 2);
        Video?.SendKeyFrameRequestIfDue();
    }

    private ReadOnlySpan<short> MixAt(int rate, List<MediaParty> parties)
    {
        _mix.Begin(rate);
        foreach (var speaker in parties)
        {
            if (!speaker.Muted && speaker.Reaches(this))
            {
                _mix.Add(speaker.Voice);
            }
        }

        Playback?.AddTo(_mix);
        return _mix.End();
    }
}
