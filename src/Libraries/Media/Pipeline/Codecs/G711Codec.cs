using NAudio.Codecs;

namespace Ng911.Media;

/// <summary>RFC 3551 §4.5.14. It has no state, so all legs and threads share one instance for each law.</summary>
internal sealed class G711Codec : AudioCodec
{
    public static readonly G711Codec MuLaw = new(MuLawEncoder.LinearToMuLawSample, MuLawDecoder.MuLawToLinearSample);
    public static readonly G711Codec ALaw = new(ALawEncoder.LinearToALawSample, ALawDecoder.ALawToLinearSample);

    // G.711 uses only the top 14 bits of a sample.
    private readonly byte[] _codes = new byte[1 << 14];
    private readonly short[] _samples = new short[256];

    private G711Codec(Func<short, byte> encode, Func<byte, short> decode)
        : base(AudioFrame.Narrowband, 8000)
    {
        for (var index = 0; index < _codes.Length; index++)
        {
            // The encoder negates negative samples, which overflows for -32768, so that one is clamped.
            _codes[index] = encode(Math.Max((short)(index << 2), (short)-short.MaxValue));
        }

        for (var code = 0; code < _samples.Length; code++)
        {
            _samples[code] = decode((byte)code);
        }
    }

    public override int Decode(ReadOnlySpan<byte> payload, Span<short> samples)
    {
        var table = _samples;
        for (var index = 0; index < payload.Length; index++)
        {
            samples[index] = table[payload[index]];
        }

        return payload.Length;
    }

    public override int Encode(ReadOnlySpan<short> frame, Span<byte> payload)
    {
        var table = _codes;
        for (var index = 0; index < frame.Length; index++)
        {
            payload[index] = table[(ushort)frame[index] >> 2];
        }

        return frame.Length;
    }
}
