using NAudio.Codecs;

namespace Ng911.Media;

/// <summary>RFC 3551 §4.5.2: 16 kHz audio under an 8 kHz RTP clock.</summary>
internal sealed class G722Codec() : AudioCodec(AudioFrame.Wideband, 8000)
{
    private const int BitRate = 64000;

    private readonly NAudio.Codecs.G722Codec _codec = new();
    private readonly G722CodecState _encoder = new(BitRate, G722Flags.None);
    private readonly G722CodecState _decoder = new(BitRate, G722Flags.None);

    // NAudio takes arrays, not spans.
    private readonly short[] _samples = new short[AudioFrame.LengthAt(AudioFrame.Wideband)];
    private readonly byte[] _codes = new byte[AudioFrame.LengthAt(AudioFrame.Wideband) / 2];

    // Some senders advance the timestamp at the 16 kHz sample rate.
    public override bool MayHaveDoubledTimestamps => true;

    public override int Decode(ReadOnlySpan<byte> payload, Span<short> samples)
    {
        for (var index = 0; index < payload.Length; index++)
        {
            _codes[0] = payload[index];
            _codec.Decode(_decoder, _samples, _codes, 1);
            samples[2 * index] = Saturated(_samples[0], _decoder.QmfSignalHistory[11]);
            samples[(2 * index) + 1] = Saturated(_samples[1], _decoder.QmfSignalHistory[12]);
        }

        return 2 * payload.Length;
    }

    public override int Encode(ReadOnlySpan<short> frame, Span<byte> payload)
    {
        frame.CopyTo(_samples);
        var length = _codec.Encode(_encoder, _codes, _samples, frame.Length);
        _codes.AsSpan(0, length).CopyTo(payload);
        return length;
    }

    /// <summary>
    /// NAudio lets its output filter wrap around at full scale, which turns a shout into a crackle. A sample is roughly twice the
    /// input under the filter's main tap, so one that is half the range away from that has wrapped.
    /// </summary>
    private static short Saturated(short sample, int underMainTap) =>
        Math.Abs((2 * underMainTap) - sample) <= short.MaxValue ? sample : underMainTap > 0 ? short.MaxValue : short.MinValue;
}
