namespace Ng911.Media;

/// <summary>A participant's audio stream: packets in to a voice and key presses, a mix out to packets.</summary>
internal sealed class AudioChannel(RtpSession session, MediaClock clock, Action<char> pressed) : MediaChannel(session)
{
    public const int LargestPayload = 400;

    // A codec outlives a re-INVITE, because the peer's side of G.722 or Opus keeps its state too.
    private readonly Dictionary<Codec, AudioCodec?> _codecs = [];
    private readonly JitterBuffer _buffer = new();
    private readonly DigitReceiver _digitsIn = new(clock, pressed);
    private readonly DigitSender _digitsOut = new(session);
    private (PayloadFormat Format, AudioCodec Codec)? _sending;
    private uint _timestamp = RtpSession.Unguessable();
    private long _stampedFrame = clock.Frame;
    private long _sentFrame = -1;

    /// <summary>The rate that the peer listens at, once a codec is agreed.</summary>
    public int? SampleRate => _sending?.Codec.SampleRate;

    public override void Configure(StreamSettings settings)
    {
        _sending = null;
        foreach (var format in settings.Formats)
        {
            if ((_codecs[format.Codec] = _codecs.GetValueOrDefault(format.Codec) ?? AudioCodec.Create(format)) is { } codec)
            {
                _sending ??= (format, codec);
            }
        }

        // RFC 4733 §2.1: events share the audio's clock, so a peer may offer one format for each rate.
        var events = settings.Formats.Where(format => format.Codec == Codec.TelephoneEvent).ToList();
        _digitsOut.Format = events.Find(format => format.ClockRate == _sending?.Codec.ClockRate) ?? events.FirstOrDefault();
    }

    public override void Receive(in RtpPacket packet, PayloadFormat format, long index)
    {
        if (format.Codec == Codec.TelephoneEvent)
        {
            _digitsIn.ReadEvent(packet);
        }
        else if (_codecs[format.Codec] is { } codec)
        {
            _buffer.Add(packet, index, codec);
        }
    }

    public void Play(AudioFrame voice)
    {
        _buffer.Play(voice);
        _digitsIn.Hear(voice.At(AudioFrame.Narrowband));
    }

    public void SendDigit(char digit) => _digitsOut.Add(digit);

    public void Send(ReadOnlySpan<short> frame)
    {
        var (format, codec) = _sending!.Value;

        // RFC 3550 §5.1: the timestamp follows the clock, also through a time in which nothing was sent.
        _timestamp += (uint)((clock.Frame - _stampedFrame) * (codec.ClockRate / MediaClock.FramesPerSecond));
        _stampedFrame = clock.Frame;
        Session.Rtcp.Synchronize(_timestamp, codec.ClockRate);

        frame = _digitsOut.Interrupt(frame, codec.SampleRate, _timestamp);
        if (!frame.IsEmpty)
        {
            Span<byte> payload = stackalloc byte[LargestPayload];
            Session.Send(new RtpPacket
            {
                Marker = _sentFrame != clock.Frame - 1 || Session.Rtcp.Sent == 0,
                PayloadType = format.PayloadType,
                Timestamp = _timestamp,
                Payload = payload[..codec.Encode(frame, payload)],
            });
            _sentFrame = clock.Frame;
        }
    }
}
