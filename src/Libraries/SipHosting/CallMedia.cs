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

    private static readonly Dictionary<string, Codec> Codecs = new(StringComparer.OrdinalIgnoreCase)
    {
        ["PCMU"] = Codec.Pcmu,
        ["PCMA"] = Codec.Pcma,
        ["G722"] = Codec.G722,
        ["opus"] = Codec.Opus,
        ["telephone-event"] = Codec.TelephoneEvent,
        ["t140"] = Codec.T140,
        ["red"] = Codec.Red,
        ["H264"] = Codec.H264,
        ["VP8"] = Codec.Vp8,
    };

    public static MediaCapability Audio { get; } = new(
        "audio",
        [
            new(0, "PCMU", 8000), new(8, "PCMA", 8000), new(9, "G722", 8000), new(111, "opus", 48000, 2, "useinbandfec=1"),
            new(101, "telephone-event", 8000, 1, "0-15"), new(110, "telephone-event", 48000, 1, "0-15"),
        ])
    { Flags = ["rtcp-mux"], Attributes = ["ptime:20"] };

    public static MediaCapability Text { get; } = new("text", [new(100, "red", 1000, 1, "98/98/98"), new(98, "t140", 1000)])
    {
        IsOffered = false,
        Flags = ["rtt-mixer"],
    };

    public static MediaCapability Video { get; } = new("video", [new(96, "H264", 90000), new(97, "VP8", 90000)])
    {
        IsOffered = false,
        Attributes = ["rtcp-fb:* nack pli", "rtcp-fb:* ccm fir"],
    };

    /// <summary>Makes plain offers, and answers with SRTP when that is offered.</summary>
    public static OfferAnswer For(
        Participant participant, IPAddress address, IPAddress? signallingPeer, params IReadOnlyList<MediaCapability> can) =>
        For(participant, address, signallingPeer, SrtpPolicy.Accept, can);

    /// <param name="address">Ours, as this peer reaches it.</param>
    /// <param name="signallingPeer">Where the peer's SIP comes from, which is its NAT if it has one.</param>
    public static OfferAnswer For(
        Participant participant,
        IPAddress address,
        IPAddress? signallingPeer,
        SrtpPolicy srtp,
        params IReadOnlyList<MediaCapability> can)
    {
        Dictionary<string, RtpStream> open = [];
        var media = new OfferAnswer(
            address,
            can,
            kind => participant.Open(Kinds[kind]) is { } stream ? (open[kind] = stream).Port : null)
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
    }

    private static StreamSettings SettingsOf(AgreedStream stream, IPAddress? signallingPeer)
    {
        var formats = stream.Formats.Select(format =>
            new PayloadFormat(format.Remote.PayloadType, Codecs[format.Remote.Encoding], format.Remote.ClockRate)
            {
                ReceivePayloadType = format.LocalPayloadType,
                Parameters = format.Remote.Parameters,
            });
        var pace = Parameters.Parse(stream.Formats.FirstOrDefault(format => format.Remote.Is("t140"))?.Remote.Parameters)["cps"];
        return new StreamSettings(stream.Remote, [.. formats])
        {
            RemoteRtcp = stream.RemoteRtcp,
            RtcpMux = stream.Flags.Contains("rtcp-mux"),
            MultipartyText = stream.Flags.Contains("rtt-mixer"),
            CharactersPerSecond = int.TryParse(pace, CultureInfo.InvariantCulture, out var rate) && rate > 0 ? rate : 30,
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
