using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;

namespace Ng911.Sip;

/// <summary>One session's side of the offer/answer model (RFC 3264), for at most one RTP stream of each kind.</summary>
/// <param name="portFor">The local port for a kind of media, opened when first asked for; null if there is none.</param>
public sealed class OfferAnswer(IPAddress address, IReadOnlyList<MediaCapability> capabilities, Func<string, int?> portFor)
{
    // Negotiating a media line reads all the session's attributes, so lines beyond this many are refused unread.
    private const int MaxMediaLines = 16;
    private const int FirstDynamicType = 96;

    private static readonly string[] Directions = ["sendrecv", "sendonly", "recvonly", "inactive"];

    private readonly List<MediaCapability> _capabilities = [.. capabilities];
    private readonly int _sessionId = RandomNumberGenerator.GetInt32(int.MaxValue);
    private int _version;
    private SessionDescription? _local;

    /// <summary>Raised when an exchange completes.</summary>
    public event Action? Agreed;

    public IReadOnlyList<AgreedStream> Streams { get; private set; } = [];

    /// <summary>Answers an offered line that is not RTP, such as MSRP's; null refuses it. Only one is taken.</summary>
    public Func<MediaDescription, MediaDescription?> AnswerOther { get; init; } = _ => null;

    /// <summary>Null when whoever carries the media has no SRTP: keys are then ignored, and secure profiles refused.</summary>
    public SrtpPolicy? Srtp { get; init; }

    /// <summary>
    /// Used in place of a host name in the SDP, which there is no time to resolve. Symmetric RTP then finds the real address.
    /// </summary>
    public IPAddress? SignallingPeer { get; init; }

    /// <summary>Adds a kind of media to our next offer. False if it has been offered or answered before.</summary>
    public bool Include(MediaCapability capability)
    {
        if (HasLine(capability))
        {
            return false;
        }

        _capabilities.RemoveAll(ours => ours.Kind == capability.Kind);
        _capabilities.Add(capability with { IsOffered = true });
        return true;
    }

    /// <summary>
    /// RFC 3264 §8: a later offer keeps the media lines of the last description in their places, and adds below them.
    /// </summary>
    public SessionDescription Offer() => Offer(line => line);

    /// <summary>Null, with the session unchanged, if no stream of the offer can be accepted.</summary>
    public SessionDescription? Answer(SessionDescription offer)
    {
        List<AgreedStream> streams = [];
        List<MediaDescription> lines = [];
        var hasOther = false;
        foreach (var offered in offer.Media)
        {
            var ours = lines.Count < MaxMediaLines ? CapabilityFor(offered) : null;
            var isWanted = ours is not null && !streams.Exists(taken => taken.Kind == ours.Kind);
            var stream = isWanted ? Agree(offer, offered, ours!, ourOffer: null) : null;
            if (stream is not null && IsOurFamily(stream.Remote.Address)
                && Sdes.TryAnswer(offered, Srtp, KeysOf(stream.Kind), out var keys) && portFor(stream.Kind) is { } port)
            {
                var formats = stream.Formats.Select(format => Answering(format.Remote, ours!)).ToList();
                var direction = Directions[(stream.Send ? 0 : 2) + (stream.Receive ? 0 : 1)];
                var stated = keys is null ? stream.Flags : [.. stream.Flags, keys.Local.ToAttribute()];
                stated = [.. stated, .. Preconditions.Answering(offered).Distinct()];
                lines.Add(
                    WithDirection(Line(WithFeedbackOf(offered, ours!), port, offered.Protocol, formats, stated), direction));
                streams.Add(stream with { Keys = keys });
            }
            else if (ours is null && !hasOther && AnswerOther(offered) is { } other)
            {
                lines.Add(other);
                hasOther = true;
            }
            else
            {
                var format = offered.Formats.Count > 0 ? offered.Formats[0] : "0";
                lines.Add(new MediaDescription(offered.Kind, 0, offered.Protocol, [format]));
            }
        }

        return Settle(streams) || hasOther ? Describe(lines) : null;
    }

    /// <summary>RFC 6157 §4.1: a stream is answered in the IP version of its offer, or not at all.</summary>
    public bool IsOurFamily(IPAddress remote) =>
        remote.AddressFamily == address.AddressFamily || LocalAddresses.IsWildcard(remote);

    /// <summary>Takes the answer to our last offer. False, with the session unchanged, if it accepts no stream.</summary>
    public bool Accept(SessionDescription answer) => Settle(
    [
        // Lines are paired by kind, because some phones leave out the ones that they refuse.
        .. from offered in _local?.Media ?? []
           let ours = CapabilityFor(offered)
           where offered.Port != 0 && ours is not null
           let answered = answer.Media.FirstOrDefault(line => line.Port != 0 && CapabilityFor(line) == ours)
           let stream = answered is null ? null : Agree(answer, answered, ours, offered)
           where stream is not null
           let keyed = Sdes.TryAccept(offered, answered, Srtp, out var keys) ? stream with { Keys = keys } : null
           where keyed is not null
           select keyed,
    ]) || answer.Media.Any(line => line.Port != 0 && CapabilityFor(line) is null && AnswerOther(line) is not null);

    /// <summary>
    /// For an INVITE that has no offer, and may be moving the call to other equipment (RFC 3261 §14.2). Codecs with static
    /// numbers are offered again; a dynamic number may have had another meaning earlier in the session.
    /// </summary>
    internal SessionDescription WideOffer() => Offer(line =>
    {
        var more = CapabilityFor(line)?.Formats
            .Where(format => format.PayloadType < FirstDynamicType && !line.Formats.Contains(Syntax.Digits(format.PayloadType)))
            .ToList() ?? [];
        return line with
        {
            Formats = [.. line.Formats, .. more.Select(format => Syntax.Digits(format.PayloadType))],
            Attributes = [.. line.Attributes, .. more.SelectMany(format => format.Attributes())],
        };
    });

    // A stream that the peer refused has released its port, so every port is requested again.
    private SessionDescription Offer(Func<MediaDescription, MediaDescription> revise) => Describe(
    [
        .. from line in _local?.Media ?? []
           let port = line.Port != 0 && CapabilityFor(line) is { } ours ? portFor(ours.Kind) ?? 0 : line.Port
           select port == 0 ? line with { Port = 0 } : WithDirection(revise(line with { Port = port }), "sendrecv"),
        .. _capabilities.Where(ours => ours.IsOffered && !HasLine(ours)).Select(FirstOffer).OfType<MediaDescription>(),
    ]);

    private AgreedStream? Agree(
        SessionDescription session, MediaDescription line, MediaCapability ours, MediaDescription? ourOffer)
    {
        // A peer that sends its lines out of order puts media attributes at the session level, so both are read.
        var connection = session.ConnectionOf(line);
        var theirs = line with { Attributes = [.. line.Attributes.Concat(session.Attributes).Where(IsNotKey)] };
        var known = ourOffer is null ? ours.Formats : [.. RtpFormat.Of(ourOffer)];
        var offered = RtpFormat.Of(theirs).ToList();

        // If the peer offers only one telephone-event format, it is accepted at any clock rate.
        var onlyEvents = offered.FindAll(IsEvents) is [var only] ? only : null;
        List<AgreedFormat> formats =
        [
            .. from format in offered
               orderby format.Is("H264") && format.Parameters?.Contains("packetization-mode=1") != true
               let match = known.FirstOrDefault(format.IsSameCodec)
                   ?? (format == onlyEvents ? known.FirstOrDefault(IsEvents) : null)
               where match is not null
               select new AgreedFormat(format, ourOffer is null ? format.PayloadType : match.PayloadType),
        ];
        var remote = SessionDescription.AddressIn(connection) ?? (connection is null ? null : SignallingPeer);
        if (line.Port == 0 || remote is null || formats.TrueForAll(format => format.Remote.IsCompanion))
        {
            return null;
        }

        // RFC 3264 §8.4: the address 0.0.0.0 is the old way to say "send me nothing".
        var direction = theirs.Attributes.Select(attribute => attribute.ToLowerInvariant()).FirstOrDefault(Directions.Contains);
        var rtcp = theirs.Values("rtcp").FirstOrDefault()?.Split(' ', 2);
        return new AgreedStream(
            ours.Kind,
            new IPEndPoint(remote, line.Port),
            [.. formats.DistinctBy(format => (format.Remote.Encoding.ToUpperInvariant(), format.Remote.ClockRate))],
            theirs)
        {
            Send = direction is not ("sendonly" or "inactive")
                && !remote.Equals(IPAddress.Any) && !remote.Equals(IPAddress.IPv6Any),
            Receive = direction is not ("recvonly" or "inactive"),
            Flags = [.. ours.Flags.Where(theirs.Has)],
            RemoteRtcp = rtcp is not null && Syntax.TryNumber(rtcp[0], out var port) && port is > 0 and <= ushort.MaxValue
                ? new IPEndPoint(SessionDescription.AddressIn(rtcp.ElementAtOrDefault(1)) ?? remote, port)
                : null,
        };
    }

    // An agreed stream's description is passed around the application, so the peer's SRTP keys are removed from it.
    private static bool IsNotKey(string attribute) =>
        !attribute.StartsWith(CryptoAttribute.Name, StringComparison.OrdinalIgnoreCase);

    // The answer repeats the offer's parameters for red, which name payload types, and for H.264, where they must match. For
    // other formats it states our own.
    private static RtpFormat Answering(RtpFormat offered, MediaCapability ours)
    {
        if (offered.Is("H264"))
        {
            var agreed = Parameters.Parse(offered.Parameters).Without("sprop-parameter-sets").ToString().TrimStart(';');
            return offered with { Parameters = agreed.Length > 0 ? agreed : null };
        }

        return offered.Is("red")
            ? offered
            : offered with { Parameters = ours.Formats.First(format => format.Is(offered.Encoding)).Parameters };
    }

    private static bool IsEvents(RtpFormat format) => format.Is("telephone-event");

    // RFC 4585 §4.2: an answer adds no kind of feedback to those offered.
    private static MediaCapability WithFeedbackOf(MediaDescription offered, MediaCapability ours) => ours with
    {
        Attributes =
        [
            .. ours.Attributes.Where(attribute => !attribute.StartsWith("rtcp-fb:", StringComparison.Ordinal)
                || offered.Values("rtcp-fb").Any(value => value.Split(' ', 2)[^1] == attribute.Split(' ', 2)[^1])),
        ],
    };

    private static MediaDescription Line(
        MediaCapability ours, int port, string protocol, IReadOnlyList<RtpFormat> formats, IEnumerable<string> stated) =>
        new(ours.Kind, port, protocol, [.. formats.Select(format => Syntax.Digits(format.PayloadType))])
        {
            Attributes = [.. formats.SelectMany(format => format.Attributes()), .. stated, .. ours.Attributes],
        };

    private static MediaDescription WithDirection(MediaDescription line, string direction) =>
        line with { Attributes = [.. line.Attributes.Where(attribute => !Directions.Contains(attribute)), direction] };

    private MediaCapability? CapabilityFor(MediaDescription line) =>
        line.Protocol.ToUpperInvariant() is "RTP/AVP" or "RTP/AVPF" || (Srtp is not null && Sdes.IsSecureProfile(line))
            ? _capabilities.Find(ours => ours.Kind.Equals(line.Kind, StringComparison.OrdinalIgnoreCase))
            : null;

    private AgreedKeys? KeysOf(string kind) => Streams.FirstOrDefault(stream => stream.Kind == kind)?.Keys;

    private bool HasLine(MediaCapability ours) =>
        _local?.Media.Any(line => line.Kind.Equals(ours.Kind, StringComparison.OrdinalIgnoreCase)) == true;

    private MediaDescription? FirstOffer(MediaCapability ours) => portFor(ours.Kind) is { } port
        ? WithDirection(Sdes.Offer(Line(ours, port, "RTP/AVP", ours.Formats, ours.Flags), Srtp, _local?.Media ?? []), "sendrecv")
        : null;

    private bool Settle(List<AgreedStream> streams)
    {
        if (streams.Count > 0)
        {
            Streams = streams;
            Agreed?.Invoke();
        }

        return streams.Count > 0;
    }

    // RFC 3264 §8: the version goes up only when the description changes.
    private SessionDescription Describe(IReadOnlyList<MediaDescription> lines)
    {
        if (_local is not null && (_local with { Media = lines }).ToString() == _local.ToString())
        {
            return _local;
        }

        var connection = $"IN {(address.AddressFamily == AddressFamily.InterNetworkV6 ? "IP6" : "IP4")} {address}";
        return _local = new SessionDescription($"- {_sessionId} {++_version} {connection}", connection, [], lines);
    }
}
