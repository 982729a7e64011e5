using System.Net;

namespace Ng911.Media;

/// <summary>What an offer and its answer agreed for one stream. We send the first codec listed and accept them all.</summary>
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

    /// <summary>The peer can show each source of mixed text separately (<c>a=rtt-mixer</c>, RFC 9071).</summary>
    public bool MultipartyText { get; init; }

    /// <summary>The highest text rate that the peer accepts, averaged over ten seconds (RFC 4103 §6).</summary>
    public int CharactersPerSecond { get; init; } = 30;

    internal PayloadFormat? FormatOf(Codec codec) => Formats.FirstOrDefault(format => format.Codec == codec);

    /// <summary>
    /// The format of an arriving packet. Some peers send their own payload type instead of ours, so that is the fallback.
    /// </summary>
    internal PayloadFormat? IncomingFormat(int payloadType)
    {
        PayloadFormat? fallback = null;
        for (var index = 0; index < Formats.Count; index++)
        {
            var format = Formats[index];
            if ((format.ReceivePayloadType ?? format.PayloadType) == payloadType)
            {
                return format;
            }

            if (format.PayloadType == payloadType)
            {
                fallback ??= format;
            }
        }

        return fallback;
    }
}
