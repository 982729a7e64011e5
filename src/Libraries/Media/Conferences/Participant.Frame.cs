namespace Ng911.Media;

// What the clock thread does for a participant in each frame.
public sealed partial class Participant
{
    private readonly Mix _mix = new();

    internal Lock Gate => _conference.Gate;

    /// <summary>What it says in this frame. The mixer knows nothing of where that came from.</summary>
    internal AudioFrame Voice { get; } = new();

    internal Playback? Playback => _playback;

    internal AudioChannel? Audio => (AudioChannel?)_streams[(int)MediaKind.Audio]?.Channel;

    internal TextChannel? Text => (TextChannel?)_streams[(int)MediaKind.Text]?.Channel;

    internal VideoChannel? Video => (VideoChannel?)_streams[(int)MediaKind.Video]?.Channel;

    internal bool IsTapped => !_taps.IsEmpty;

    private MediaEngine Engine => _conference.Engine;

    internal bool Holds(RtpStream stream) => Array.IndexOf(_streams, stream) >= 0;

    /// <summary>False when the stream was closed before.</summary>
    internal bool Release(RtpStream stream)
    {
        var kind = Array.IndexOf(_streams, stream);
        if (kind >= 0)
        {
            _streams[kind] = null;
        }

        return kind >= 0;
    }

    /// <summary>Whether hold and whisper let its media through to another.</summary>
    internal bool Reaches(Participant other) => Reaches(other, HeardOnlyBy);

    internal bool Reaches(Participant other, IReadOnlyCollection<Participant>? audience) =>
        other != this && !Held && !other.Held && (audience is null || audience.Contains(other));

    internal void Receive()
    {
        foreach (var stream in _streams)
        {
            if (stream is not null && stream.Channel.Session.Poll(stream.Channel))
            {
                _lastPacketAt = Engine.Clock.UtcNow;
            }
        }

        Text?.Release();
        if (Audio is { } audio)
        {
            audio.Play(Voice);
        }
        else if (_headset is { } headset)
        {
            headset.Play(Voice);
        }
        else
        {
            Voice.Clear();
        }
    }

    internal void Send()
    {
        if (Audio is { SampleRate: { } rate, Session.CanSend: true } audio)
        {
            audio.Send(MixAt(rate));
        }

        _headset?.Hear(MixAt(AudioFrame.Wideband));
        Text?.Send(crowded: _conference.Text.IsCrowded);
        Video?.AskForKeyFrameIfDue();
        if (_playback is { IsOver: false } playback)
        {
            playback.Advance();
        }

        if (_playback is { IsOver: true } over)
        {
            RaiseFinished(over);
        }
    }

    internal void FeedTaps()
    {
        foreach (var tap in _taps)
        {
            Call(tap.Frame, Voice.At(AudioFrame.Wideband));
        }
    }

    private ReadOnlySpan<short> MixAt(int rate)
    {
        _mix.Begin(rate);
        foreach (var speaker in _conference.Participants)
        {
            if (!speaker.Muted && speaker.Reaches(this))
            {
                _mix.Add(speaker.Voice);
            }
        }

        _playback?.AddTo(_mix);
        return _mix.End();
    }

    private MediaChannel CreateChannel(MediaKind kind, RtpSession session) => kind switch
    {
        MediaKind.Audio => new AudioChannel(session, Engine.Clock, digit => Raise(DigitPressed, digit)),
        MediaKind.Text => new TextChannel(session, Engine.Clock, Typed),
        _ => new VideoChannel(session, Engine.Clock, this, _conference.Video),
    };

    private void Typed(uint origin, string text)
    {
        _conference.Text.Post(this, origin, text);
        Raise(TextTyped, text);
    }

    private void Raise<T>(Action<T>? handlers, T value)
    {
        foreach (var handler in Delegate.EnumerateInvocationList(handlers))
        {
            _conference.Raise(() => Call(handler, value));
        }
    }

    private void RaiseFinished(Playback over) => _conference.Raise(() =>
    {
        // A handler that ran earlier in this frame, for a key press say, may have replaced or stopped it.
        if (Interlocked.CompareExchange(ref _playback, null, over) == over && over.Finished is { } finished)
        {
            Call(action => action(), finished);
        }
    });

    private void Call<T>(Action<T> handler, T value)
        where T : allows ref struct
    {
        try
        {
            if (!_left)
            {
                handler(value);
            }
        }
        catch (Exception error)
        {
            Engine.Survive(error);
        }
    }
}
