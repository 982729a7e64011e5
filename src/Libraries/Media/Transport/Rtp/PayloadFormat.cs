namespace Ng911.Media;

public enum Codec
{
    Pcmu,
    Pcma,
    G722,
    Opus,
    TelephoneEvent,
    T140,
    Red,
    H264,
    Vp8,

    /// <summary>A codec that has no member here. <see cref="PayloadFormat.Encoding"/> names it.</summary>
    Other,
}

/// <summary>One negotiated format. <paramref name="PayloadType"/> is the one that we send.</summary>
public sealed record PayloadFormat(int PayloadType, Codec Codec, int ClockRate)
{
    /// <summary>The codec's name, as on an <c>a=rtpmap</c> line. Only <see cref="Codec.Other"/> needs it.</summary>
    public string? Encoding { get; init; }

    /// <summary>The payload type that the peer sends, if it is different (RFC 3264 §5.1).</summary>
    public int? ReceivePayloadType { get; init; }

    /// <summary>The peer's format parameters, as on its <c>a=fmtp</c> line after the number.</summary>
    public string? Parameters { get; init; }

    internal string? Parameter(string name) => Parameters?
        .Split(';', StringSplitOptions.TrimEntries)
        .FirstOrDefault(pair => pair.StartsWith(name + "=", StringComparison.OrdinalIgnoreCase))?[(name.Length + 1)..];
}
