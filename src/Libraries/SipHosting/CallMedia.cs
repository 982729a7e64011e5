using System.Globalization;
using System.Net;
using Ng911.Media;
using Ng911.Sip;

namespace Ng911.SipHosting;

/// <summary>Ties a SIP session's offers and answers to a participant's RTP streams.</summary>
internal static class CallMedia
{
    private static readonly Dictionary<string, MediaKind> Kinds = new()
    {
        ["audio"] = MediaKind.Audio,
        ["text"] = MediaKind.Text,
        ["video"] = MediaKind.Video,
    };

    public static MediaCapability Audio { get; } = new("audio", FormatsOf(MediaKind.Audio))
    {
        Flags = ["rtcp-mux"],
        Attributes = ["ptime:20"],
    };

    public static MediaCapability Text { get; } = new("text", FormatsOf(MediaKind.Text))
    {
        IsOffered = false,
        Flags = ["rtt-mixer"],
    };

    public static MediaCapability Video { get; } = new("video", FormatsOf(MediaKind.Video))
    {
        IsOffered = false,
        Attributes = ["rtcp-fb:* nack pli", "rtcp-fb:* ccm fir"],
    };

    /// <summary>Makes plain offers, and answers with SRTP when that is offered.</summary>
    public static OfferAnswer For(
        Participant participant,
        IPAddress address,
        IPAddress? signallingPeer,
        params IReadOnlyList<MediaCapability> capabilities) =>
        For(participant, address, signallingPeer, SrtpPolicy.Accept, capabilities);

    /// <param name="address">Our address, as this peer reaches it.</param>
    /// <param name="signallingPeer">Where the peer's SIP comes from, which is its NAT if it has one.</param>
    public static OfferAnswer For(
        Participant participant,
        IPAddress address,
        IPAddress? signallingPeer,
        SrtpPolicy srtp,
        params IReadOnlyList<MediaCapability> capabilities)
    {
        Dictionary<string, RtpStream> open = [];
        var media = new OfferAnswer(address, capabilities, OpenPort)
        {
            Srtp = srtp,
            SignallingPeer = signallingPeer,
        };
        media.Agreed += () =>
        {
            foreach (var (kind, stream) in open.ToList())
            {
                if (media.Streams.FirstOrDefault(agreed => agreed.Kind == kind) is { } agreed)
                {
                    stream.Configure(SettingsOf(agreed, signallingPeer));
                }
                else
                {
                    open.Remove(kind);
                    stream.Dispose();
                }
            }
        };
        return media;

        int? OpenPort(string kind)
        {
            if (participant.Open(Kinds[kind]) is not { } stream)
            {
                return null;
            }

            open[kind] = stream;
            return stream.Port;
        }
    }

    private static IReadOnlyList<RtpFormat> FormatsOf(MediaKind kind) =>
    [
        .. CodecTable.Default.Rows
            .Where(row => row.Kind == kind)
            .Select(row => new RtpFormat(row.PayloadType, row.Encoding, row.ClockRate, row.Channels, row.Parameters)),
    ];

    private static StreamSettings SettingsOf(AgreedStream stream, IPAddress? signallingPeer)
    {
        var formats = stream.Formats.Select(format =>
            CodecTable.Default.FormatOf(format.Remote.PayloadType, format.Remote.Encoding, format.Remote.ClockRate) with
            {
                ReceivePayloadType = format.LocalPayloadType,
                Parameters = format.Remote.Parameters,
            });
        var cps = Parameters.Parse(stream.Formats.FirstOrDefault(format => format.Remote.Is("t140"))?.Remote.Parameters)["cps"];
        return new StreamSettings(stream.Remote, [.. formats])
        {
            RemoteRtcp = stream.RemoteRtcp,
            RtcpMux = stream.Flags.Contains("rtcp-mux"),
            MultipartyText = stream.Flags.Contains("rtt-mixer"),
            CharactersPerSecond = int.TryParse(cps, CultureInfo.InvariantCulture, out var rate) && rate > 0 ? rate : 30,
            Send = stream.Send,
            Receive = stream.Receive,
            SignallingAddress = signallingPeer,
            Srtp = stream.Keys is { } keys ? new SrtpKeys(KeyOf(keys.Local), KeyOf(keys.Remote)) : null,
        };
    }

    private static SrtpKey KeyOf(CryptoAttribute crypto) => new(
        crypto.Suite == CryptoAttribute.ShortTagSuite ? SrtpSuite.AesCm128HmacSha1Tag32 : SrtpSuite.AesCm128HmacSha1Tag80,
        crypto.KeyAndSalt,
        crypto.Mki,
        crypto.Lifetime);
}
