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
            samples[2 * index] = Saturate(_samples[0], _decoder.QmfSignalHistory[11]);
            samples[(2 * index) + 1] = Saturate(_samples[1], _decoder.QmfSignalHistory[12]);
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
    /// NAudio's output filter overflows at full scale, which makes loud speech crackle. A correct sample is roughly twice the
    /// input at the filter's main tap, so a sample that differs from that by half the range has overflowed and is clipped
    /// instead.
    /// </summary>
    private static short Saturate(short sample, int mainTapInput)
    {
        if (Math.Abs((2 * mainTapInput) - sample) <= short.MaxValue)
        {
            return sample;
        }

        return mainTapInput > 0 ? short.MaxValue : short.MinValue;
    }
}
