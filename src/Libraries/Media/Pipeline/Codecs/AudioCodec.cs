namespace Ng911.Media;

/// <summary>
/// One leg's encoder and decoder for one format. An instance is used by one thread at a time, but legs may run on different
/// threads, so whatever instances share must be immutable.
/// </summary>
/// <param name="sampleRate">8000 or 16000.</param>
internal abstract class AudioCodec(int sampleRate, int clockRate)
{
    /// <summary>The size of the buffer that <see cref="Encode"/> is given.</summary>
    public const int MaxPayloadSize = 400;

    public int SampleRate => sampleRate;

    /// <summary>The rate of its RTP timestamps. For G.722 and Opus it differs from the sample rate.</summary>
    public int ClockRate => clockRate;

    /// <summary>Whether some senders are known to advance this codec's timestamps at twice its clock rate.</summary>
    public virtual bool MayHaveDoubledTimestamps => false;

    /// <summary>
    /// Whether this instance can also handle another negotiated format of the same encoding. A codec whose payload layout
    /// depends on the format's parameters returns false for another layout, which then gets an instance of its own.
    /// </summary>
    public virtual bool CanHandle(PayloadFormat format) => true;

    /// <summary>Zero for a malformed payload. The default is one byte for each RTP clock unit, as in G.711 and G.722.</summary>
    public virtual TimeSpan DurationOf(ReadOnlySpan<byte> payload) => MediaClock.TimeOf(payload.Length, ClockRate);

    /// <summary>Returns the number of samples. A payload that cannot be decoded gives silence.</summary>
    /// <param name="samples">Has room for <see cref="DurationOf"/> the payload.</param>
    public abstract int Decode(ReadOnlySpan<byte> payload, Span<short> samples);

    /// <summary>Encodes one frame and returns the number of bytes.</summary>
    public abstract int Encode(ReadOnlySpan<short> frame, Span<byte> payload);

    /// <summary>
    /// Generates audio in place of lost packets. Returns false if the codec has no loss concealment of its own.
    /// </summary>
    public virtual bool TryConceal(Span<short> samples) => false;
}
