namespace Ng911.Media;

/// <summary>
/// A participant's audio stream. It buffers and decodes the packets that arrive, and encodes and sends the mix.
/// </summary>
internal sealed class AudioChannel(RtpSession session, MediaClock clock, CodecTable table, PacketHandler onTelephoneEvent)
    : MediaChannel(session)
{
    // Codecs are kept through a re-INVITE, because the peer's G.722 or Opus codec keeps its state too.
    private readonly List<(CodecDefinition Definition, AudioCodec Codec)> _codecs = [];
    private readonly Dictionary<PayloadFormat, AudioCodec> _codecByFormat = new(ReferenceEqualityComparer.Instance);
    private readonly JitterBuffer _buffer = new();
    private readonly DigitSender _digits = new(session);
    private (PayloadFormat Format, AudioCodec Codec)? _sending;
    private uint _timestamp = RtpSession.RandomUInt32();
    private long _timestampFrame = clock.Frame;
    private long _sentFrame = -1;

    /// <summary>The sample rate of the codec that we send, once one is agreed.</summary>
    public int? SampleRate => _sending?.Codec.SampleRate;

    public override void Configure(StreamSettings settings)
    {
        _sending = null;
        _codecByFormat.Clear();
        foreach (var format in settings.Formats)
        {
            if (CodecFor(format) is { } codec)
            {
                _codecByFormat[format] = codec;
                _sending ??= (format, codec);
            }
        }

        // RFC 4733 §2.1: events share the audio's clock, so a peer may offer one format for each rate.
        var events = settings.Formats.Where(format => format.Codec == Codec.TelephoneEvent).ToList();
        _digits.Format = events.Find(format => format.ClockRate == _sending?.Codec.ClockRate) ?? events.FirstOrDefault();
    }

    public override void Receive(in RtpPacket packet, PayloadFormat format, long index)
    {
        if (format.Codec == Codec.TelephoneEvent)
        {
            onTelephoneEvent(packet, format, index);
        }
        else if (_codecByFormat.TryGetValue(format, out var codec))
        {
            _buffer.Add(packet, index, codec);
        }
    }

    public void ReadFrame(AudioFrame voice) => _buffer.ReadFrame(voice);

    public void SendDigit(char digit) => _digits.Add(digit);

    public void Send(ReadOnlySpan<short> frame)
    {
        var (format, codec) = _sending!.Value;

        // RFC 3550 §5.1: the timestamp advances with the clock, even while nothing is sent.
        _timestamp += (uint)((clock.Frame - _timestampFrame) * (codec.ClockRate / MediaClock.FramesPerSecond));
        _timestampFrame = clock.Frame;
        Session.Rtcp.Synchronize(_timestamp, codec.ClockRate);

        frame = _digits.NextFrame(frame, codec.SampleRate, _timestamp);
        if (!frame.IsEmpty)
        {
            Span<byte> payload = stackalloc byte[AudioCodec.MaxPayloadSize];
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

    private AudioCodec? CodecFor(PayloadFormat format)
    {
        if (table.Find(format) is not { Create: { } create } definition)
        {
            return null;
        }

        foreach (var existing in _codecs)
        {
            if (existing.Definition == definition && existing.Codec.CanHandle(format))
            {
                return existing.Codec;
            }
        }

        var codec = create(format);
        _codecs.Add((definition, codec));
        return codec;
    }
}
