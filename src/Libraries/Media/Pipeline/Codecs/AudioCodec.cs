namespace Ng911.Media;

/// <summary>One leg's encoder and decoder for one format.</summary>
internal abstract class AudioCodec(int sampleRate, int clockRate)
{
    public int SampleRate => sampleRate;

    /// <summary>The rate of its RTP timestamps, which for G.722 and Opus is not that of its samples.</summary>
    public int ClockRate => clockRate;

    public static AudioCodec? Create(PayloadFormat format) => format.Codec switch
    {
        Codec.Pcmu => G711Codec.MuLaw,
        Codec.Pcma => G711Codec.ALaw,
        Codec.G722 => new G722Codec(),
        Codec.Opus => new OpusCodec(int.TryParse(format.Parameter("maxaveragebitrate"), out var most) ? most : int.MaxValue),
        _ => null,
    };

    /// <summary>Zero for a payload that is malformed. G.711 and G.722 both take one byte for each unit of their clock.</summary>
    public virtual TimeSpan DurationOf(ReadOnlySpan<byte> payload) => MediaClock.TimeOf(payload.Length, ClockRate);

    /// <summary>Returns the number of samples. A payload that cannot be decoded gives silence.</summary>
    public abstract int Decode(ReadOnlySpan<byte> payload, Span<short> samples);

    /// <summary>Encodes one frame and returns the number of bytes.</summary>
    public abstract int Encode(ReadOnlySpan<short> frame, Span<byte> payload);

    /// <summary>Fills in for missing audio, if the codec has its own way to.</summary>
    public virtual bool TryConceal(Span<short> samples) => false;
}
