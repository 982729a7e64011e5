using System.Net;

namespace Ng911.Media;

/// <summary>What an offer and its answer settled for one stream. We send the first codec listed and accept them all.</summary>
public sealed record StreamSettings(IPEndPoint Remote, IReadOnlyList<PayloadFormat> Formats)
{
    /// <summary>Where RTCP goes, when that is not the port above <see cref="Remote"/>.</summary>
    public IPEndPoint? RemoteRtcp { get; init; }

    /// <summary>RTCP shares the RTP port (RFC 5761).</summary>
    public bool RtcpMux { get; init; }

    /// <summary>With keys the stream is SRTP and SRTCP (RFC 3711), and plain packets are dropped.</summary>
    public SrtpKeys? Srtp { get; init; }

    public bool Send { get; init; } = true;

    public bool Receive { get; init; } = true;

    /// <summary>Where the peer's signalling came from, which may be its NAT.</summary>
    public IPAddress? SignallingAddress { get; init; }

    /// <summary>The peer tells the sources of mixed text apart (<c>a=rtt-mixer</c>, RFC 9071).</summary>
    public bool MultipartyText { get; init; }

    /// <summary>The most text that the peer takes, as a mean over ten seconds (RFC 4103 §6).</summary>
    public int CharactersPerSecond { get; init; } = 30;

    internal PayloadFormat? FormatOf(Codec codec) => Formats.FirstOrDefault(format => format.Codec == codec);

    /// <summary>
    /// The format of an arriving packet. Some peers send under their own numbers instead of ours, so those come second.
    /// </summary>
    internal PayloadFormat? Arriving(int payloadType)
    {
        PayloadFormat? underOwnNumber = null;
        for (var index = 0; index < Formats.Count; index++)
        {
            var format = Formats[index];
            if ((format.ReceivePayloadType ?? format.PayloadType) == payloadType)
            {
                return format;
            }

            underOwnNumber ??= format.PayloadType == payloadType ? format : null;
        }

        return underOwnNumber;
    }
}
