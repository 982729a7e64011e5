namespace Ng911.Media;

/// <summary>One row of the <see cref="CodecTable"/>: how SDP describes a format, and how to create its codec.</summary>
/// <param name="PayloadType">The number under which we offer it.</param>
/// <param name="Encoding">Its name on an <c>a=rtpmap</c> line.</param>
/// <param name="Codec">Its member of the public enum. A new codec needs none.</param>
internal sealed record CodecDefinition(
    MediaKind Kind, int PayloadType, string Encoding, int ClockRate, Codec Codec = Codec.Other)
{
    public int Channels { get; init; } = 1;

    /// <summary>What we offer on its <c>a=fmtp</c> line.</summary>
    public string? Parameters { get; init; }

    /// <summary>Creates one leg's encoder and decoder. Null for formats that are not decoded to audio.</summary>
    public Func<PayloadFormat, AudioCodec>? Create { get; init; }

    /// <summary>
    /// Slow preparation, such as loading a library. It is called outside any lock, each time a stream is configured with the
    /// codec.
    /// </summary>
    public Action? WarmUp { get; init; }

    public bool HasEncoding(string? encoding) => Encoding.Equals(encoding, StringComparison.OrdinalIgnoreCase);
}
