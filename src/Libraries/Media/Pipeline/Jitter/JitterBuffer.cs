namespace Ng911.Media;

/// <summary>
/// Turns packets of any length, arriving at any time, into one frame every 20 ms. When it runs dry it conceals without moving on,
/// so a late packet is still played and the delay grows to fit the network. Delay that goes unused is trimmed again. Between them
/// the two absorb clock drift in either direction.
/// </summary>
internal sealed class JitterBuffer
{
    private const int MostPackets = 256;
    private const int FramesBetweenTrimsOfSpeech = 10;
    private const short QuietLevel = 300;

    private static readonly TimeSpan MostDelay = TimeSpan.FromMilliseconds(600);
    private static readonly TimeSpan MostDelayForGap = TimeSpan.FromMilliseconds(300);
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
    private TimeSpan _toStretch;
    private int _framesSinceTrim;

    public TimeSpan Delay => _packets.Duration + MediaClock.TimeOf(_decodedCount, _codec?.SampleRate ?? AudioFrame.Narrowband);

    private int FrameLength => AudioFrame.LengthAt(_codec!.SampleRate);

    public void Add(in RtpPacket packet, long index, AudioCodec codec)
    {
        if (index <= _last.Index)
        {
            // It was overtaken and its place has gone by. Make room for the next one like it.
            _delay.Late();
            _toStretch = Delay < _delay.Reserve + MediaClock.Period ? MediaClock.Period : TimeSpan.Zero;
        }
        else if (codec.DurationOf(packet.Payload) is var duration && duration > TimeSpan.Zero)
        {
            _packets.Add(packet, index, codec, duration);
            while (_packets.Duration > MostDelay || _packets.Count > MostPackets)
            {
                _last.Index = _packets.Take().Index;
            }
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
        _delay.Observe(Delay);
        if (_concealed >= EndOfTalkSpurt && _packets.Count == 0)
        {
            (_codec, _decodedCount) = (null, 0);
        }
    }

    private bool StartTalkSpurt()
    {
        if (_packets.Count == 0 || (_waited += MediaClock.Period) <= _delay.Reserve)
        {
            return false;
        }

        (_waited, _toStretch) = (TimeSpan.Zero, TimeSpan.Zero);
        Decode(_packets.Take());
        return true;
    }

    private void Fill(int frames)
    {
        while (_decodedCount < frames * FrameLength)
        {
            if (_toStretch > TimeSpan.Zero)
            {
                _toStretch -= ConcealmentStep;
                Conceal();
            }
            else if (_packets.First is { } next && IsDue(next))
            {
                if (_concealed - GapBefore(next) >= ConcealmentStep && next.Ssrc == _last.Ssrc)
                {
                    _delay.Late();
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

    /// <summary>A gap that was lost or left silent is played out, unless that takes so long that it must be a jump.</summary>
    private bool IsDue(QueuedPacket next)
    {
        var left = GapBefore(next) - _concealed;
        return left < ConcealmentStep || left + _packets.Duration > MostDelayForGap;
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

        var room = _decoded.AsSpan(_decodedCount);
        var count = packet.Codec.Decode(packet.Payload, room);
        _concealer.Follow(room[..count]);
        _decodedCount += count;
        _last = (packet.Index, packet.Ssrc, packet.Timestamp, packet.Duration);
        (_codec, _concealed) = (packet.Codec, TimeSpan.Zero);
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

    /// <summary>Leaves a frame out: freely in a pause, and seldom enough in speech that no word suffers.</summary>
    private void Trim()
    {
        _framesSinceTrim++;
        if (!_delay.HasExcess || (_framesSinceTrim < FramesBetweenTrimsOfSpeech && !IsQuiet()))
        {
            return;
        }

        Fill(frames: 2);
        Concealer.CrossFade(_decoded.AsSpan(0, FrameLength / 4), _decoded.AsSpan(FrameLength));
        Discard(FrameLength);
        _delay.Trimmed();
        _framesSinceTrim = 0;
    }

    private bool IsQuiet() => !_decoded.AsSpan(0, FrameLength).ContainsAnyExceptInRange((short)-QuietLevel, QuietLevel);

    private void Discard(int count)
    {
        _decodedCount -= count;
        _decoded.AsSpan(count, _decodedCount).CopyTo(_decoded);
    }
}
