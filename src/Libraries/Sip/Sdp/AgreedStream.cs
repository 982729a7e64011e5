using System.Net;

namespace Ng911.Sip;

/// <summary>What we can do with one kind of media.</summary>
/// <param name="Kind">audio, text or video.</param>
/// <param name="Formats">In our order of preference, under the payload types that we offer them with.</param>
public sealed record MediaCapability(string Kind, IReadOnlyList<RtpFormat> Formats)
{
    /// <summary>Whether our first offer includes this kind. It is accepted from a peer either way.</summary>
    public bool IsOffered { get; init; } = true;

    /// <summary>Flag attributes that we offer, and repeat in an answer when the offer has them.</summary>
    public IReadOnlyList<string> Flags { get; init; } = [];

    /// <summary>Attributes that we always state.</summary>
    public IReadOnlyList<string> Attributes { get; init; } = [];
}

/// <summary>A format as the peer numbers it, which is how we send it, and the number under which it will reach us.</summary>
public sealed record AgreedFormat(RtpFormat Remote, int LocalPayloadType);

/// <summary>The SRTP key with which we send, and the one with which the peer does.</summary>
public sealed record AgreedKeys(CryptoAttribute Local, CryptoAttribute Remote);

/// <summary>A stream that offer and answer have settled on. <paramref name="Description"/> is the peer's side of it.</summary>
public sealed record AgreedStream(
    string Kind, IPEndPoint Remote, IReadOnlyList<AgreedFormat> Formats, MediaDescription Description)
{
    /// <summary>Set when the peer names an RTCP port (RFC 3605).</summary>
    public IPEndPoint? RemoteRtcp { get; init; }

    /// <summary>Null for plain RTP.</summary>
    public AgreedKeys? Keys { get; init; }

    public bool Send { get; init; }

    public bool Receive { get; init; }

    /// <summary>The capability's flags that both sides stated.</summary>
    public IReadOnlyList<string> Flags { get; init; } = [];
}
