namespace Ng911.Media;

/// <summary>
/// Turns packets of any length, arriving at any time, into one frame every 20 ms. On an underrun it conceals but keeps its place
/// in the stream, so a late packet is still played and the delay grows to fit the network. Delay that is not needed is trimmed
/// later. Together, growing and trimming also absorb clock drift in either direction.
/// </summary>
internal sealed class JitterBuffer
{
    private const int MaxPackets = 256;
    private const int SpeechTrimInterval = 10;
    private const short QuietLevel = 300;

    private static readonly TimeSpan MaxDelay = TimeSpan.FromMilliseconds(600);
    private static readonly TimeSpan MaxGap = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan EndOfTalkSpurt = TimeSpan.FromMilliseconds(200);
    private static readonly TimeSpan ConcealmentStep = TimeSpan.FromMilliseconds(10);

    private readonly PacketQueue _packets = new();
    private readonly PlayoutDelay _delay = new();
    private readonly Concealer _concealer = new();

    // Decoded samples that have not been played. The array grows to fit the longest packet.
    private short[] _decoded = new short[4 * AudioFrame.LengthAt(AudioFrame.Wideband)];
    private int _decodedCount;

    // Null between talk spurts.
    private AudioCodec? _codec;
    private (long Index, uint Ssrc, uint Timestamp, TimeSpan Duration) _last;
    private TimeSpan _concealed;
    private TimeSpan _waited;
    private TimeSpan _delayToAdd;
    private int _framesSinceTrim;

    public TimeSpan Delay => _packets.Duration + MediaClock.TimeOf(_decodedCount, _codec?.SampleRate ?? AudioFrame.Narrowband);

    private int FrameLength => AudioFrame.LengthAt(_codec!.SampleRate);

    public void Add(in RtpPacket packet, long index, AudioCodec codec)
    {
        if (index <= _last.Index)
        {
            // A later packet has already been played, so this one is dropped. More delay lets the next such packet be used.
            _delay.OnLatePacket();
            _delayToAdd = Delay < _delay.Target + MediaClock.Period ? MediaClock.Period : TimeSpan.Zero;
            return;
        }

        var duration = codec.DurationOf(packet.Payload);
        if (duration <= TimeSpan.Zero)
        {
            return;
        }

        _packets.Add(packet, index, codec, duration);
        while (_packets.Duration > MaxDelay || _packets.Count > MaxPackets)
        {
            _last.Index = _packets.Take().Index;
        }
    }

    public void ReadFrame(AudioFrame voice)
    {
        if (_codec is null && !StartTalkSpurt())
        {
            voice.Clear();
            return;
        }

        Fill(frames: 1);
        Trim();
        _decoded.AsSpan(0, FrameLength).CopyTo(voice.Begin(_codec!.SampleRate));
        Discard(FrameLength);
        _delay.OnFramePlayed(Delay);
        if (_concealed >= EndOfTalkSpurt && _packets.Count == 0)
        {
            _codec = null;
            _decodedCount = 0;
        }
    }

    private bool StartTalkSpurt()
    {
        if (_packets.Count == 0)
        {
            return false;
        }

        _waited += MediaClock.Period;
        if (_waited <= _delay.Target)
        {
            return false;
        }

        _waited = TimeSpan.Zero;
        _delayToAdd = TimeSpan.Zero;
        Decode(_packets.Take());
        return true;
    }

    private void Fill(int frames)
    {
        while (_decodedCount < frames * FrameLength)
        {
            if (_delayToAdd > TimeSpan.Zero)
            {
                _delayToAdd -= ConcealmentStep;
                Conceal();
            }
            else if (_packets.First is { } next && IsDue(next))
            {
                if (_concealed - GapBefore(next) >= ConcealmentStep && next.Ssrc == _last.Ssrc)
                {
                    _delay.OnLatePacket();
                }

                Decode(_packets.Take());
            }
            else
            {
                _concealed += ConcealmentStep;
                Conceal();
            }
        }
    }

    /// <summary>
    /// A packet is due when the gap before it has been played. A very long gap is a timestamp jump, and is skipped.
    /// </summary>
    private bool IsDue(QueuedPacket next)
    {
        var remaining = GapBefore(next) - _concealed;
        return remaining < ConcealmentStep || remaining + _packets.Duration > MaxGap;
    }

    private TimeSpan GapBefore(QueuedPacket next)
    {
        if (next.Ssrc != _last.Ssrc || next.Codec != _codec)
        {
            return TimeSpan.Zero;
        }

        var gap = MediaClock.TimeOf((int)(next.Timestamp - _last.Timestamp), next.Codec.ClockRate) - _last.Duration;

        // If timestamps advance at twice the proper rate, each packet seems to follow a gap of its own length.
        var isDoubled = next.Codec.MayHaveDoubledTimestamps && next.Index == _last.Index + 1 && gap == _last.Duration;
        return isDoubled ? TimeSpan.Zero : gap;
    }

    private void Decode(QueuedPacket packet)
    {
        if (packet.Codec.SampleRate != _codec?.SampleRate)
        {
            _decodedCount = 0;
            _concealer.Reset(packet.Codec.SampleRate);
        }

        var needed = _decodedCount + (int)Math.Ceiling(packet.Duration.TotalSeconds * packet.Codec.SampleRate);
        if (needed > _decoded.Length)
        {
            Array.Resize(ref _decoded, 2 * needed);
        }

        var free = _decoded.AsSpan(_decodedCount);
        var count = packet.Codec.Decode(packet.Payload, free);
        _concealer.AddDecoded(free[..count]);
        _decodedCount += count;
        _last = (packet.Index, packet.Ssrc, packet.Timestamp, packet.Duration);
        _codec = packet.Codec;
        _concealed = TimeSpan.Zero;
    }

    private void Conceal()
    {
        var step = _decoded.AsSpan(_decodedCount, FrameLength / 2);
        if (!_codec!.TryConceal(step))
        {
            _concealer.Conceal(step);
        }

        _decodedCount += step.Length;
    }

    /// <summary>Drops one frame of excess delay: at any time during a pause, but only occasionally during speech.</summary>
    private void Trim()
    {
        _framesSinceTrim++;
        if (!_delay.HasExcess || (_framesSinceTrim < SpeechTrimInterval && !IsQuiet()))
        {
            return;
        }

        Fill(frames: 2);
        Concealer.CrossFade(_decoded.AsSpan(0, FrameLength / 4), _decoded.AsSpan(FrameLength));
        Discard(FrameLength);
        _delay.OnFrameTrimmed();
        _framesSinceTrim = 0;
    }

    private bool IsQuiet() => !_decoded.AsSpan(0, FrameLength).ContainsAnyExceptInRange((short)-QuietLevel, QuietLevel);

    private void Discard(int count)
    {
        _decodedCount -= count;
        _decoded.AsSpan(count, _decodedCount).CopyTo(_decoded);
    }
}
