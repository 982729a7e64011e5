using System.Diagnostics.CodeAnalysis;
using System.Net;
using System.Text;

namespace Ng911.Sip;

/// <summary>A session description (RFC 8866), as far as offer and answer need it.</summary>
public sealed record SessionDescription(
    string Origin, string? Connection, IReadOnlyList<string> Attributes, IReadOnlyList<MediaDescription> Media)
{
    public const string MediaType = "application/sdp";

    private const StringSplitOptions Words = StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries;

    /// <summary>The addresses at which its streams are to be sent, in their order. Host names and 0.0.0.0 are left out.</summary>
    public IEnumerable<IPAddress> Addresses => Media.Where(line => line.Port != 0)
        .Select(line => AddressIn(ConnectionOf(line)))
        .OfType<IPAddress>()
        .Where(address => !LocalAddresses.IsWildcard(address));

    /// <summary>The description in a message's body, or null if there is none that can be parsed.</summary>
    public static SessionDescription? Of(SipMessage message) =>
        message.Parts().FirstOrDefault(IsOfSession) is { } part && TryParse(part.Decode().Span, out var description, out _)
            ? description
            : null;

    public static bool IsDescription(BodyPart part) =>
        part.MediaType == MediaType || (part.MediaType == "" && part.Content.Span.StartsWith("v=0"u8));

    /// <summary>Lines may come in any order and end in LF alone; those that we have no use for are passed over.</summary>
    public static bool TryParse(
        ReadOnlySpan<byte> bytes, [NotNullWhen(true)] out SessionDescription? description, [NotNullWhen(false)] out string? fault)
    {
        (description, fault) = (null, null);
        List<Section> sections = [new Section(null)];
        var origin = "";
        foreach (var line in Encoding.UTF8.GetString(bytes).Split(['\r', '\n'], StringSplitOptions.TrimEntries))
        {
            switch (line)
            {
                case ['o', '=', .. var value]:
                    origin = value.Trim();
                    break;
                case ['m', '=', .. var value]:
                    sections.Add(new Section(value));
                    break;
                case ['c', '=', .. var value]:
                    sections[^1].Connection = value.Trim();
                    break;
                case ['a', '=', .. var value]:
                    sections[^1].Attributes.Add(value.Trim());
                    break;
            }
        }

        List<MediaDescription> media = [];
        foreach (var section in sections.Skip(1))
        {
            if (Syntax.OneLine(section.MediaLine!).Split(' ', Words) is not [var kind, var ports, var protocol, .. var formats]
                || !Syntax.TryNumber(ports.Split('/')[0], out var port) || port > ushort.MaxValue)
            {
                fault = $"Media line {media.Count + 1} of the SDP has no kind, port and protocol";
                return false;
            }

            var line = new MediaDescription(kind, port, protocol, formats);
            media.Add(line with { Connection = section.Connection, Attributes = section.Attributes });
        }

        if (media.Count == 0)
        {
            fault = "The SDP has no media line";
            return false;
        }

        description = new SessionDescription(origin, sections[0].Connection, sections[0].Attributes, media);
        return true;
    }

    public BodyPart ToBody() => new(MediaType, Encoding.UTF8.GetBytes(ToString()));

    public override string ToString()
    {
        IEnumerable<string> lines =
        [
            "v=0",
            $"o={Origin}",
            "s=-",
            .. Connection is null ? [] : new[] { $"c={Connection}" },
            "t=0 0",
            .. Attributes.Select(attribute => $"a={attribute}"),
            .. Media.SelectMany(media => media.Lines()),
        ];
        return string.Concat(lines.Select(line => Syntax.OneLine(line) + "\r\n"));
    }

    /// <summary>The address in a <c>c=</c> line or an <c>rtcp</c> attribute; null for a host name.</summary>
    internal static IPAddress? AddressIn(string? connection) =>
        connection?.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, _, var text, ..]
        && IPAddress.TryParse(text.Split('/')[0], out var found)
            ? (found.IsIPv4MappedToIPv6 ? found.MapToIPv4() : found)
            : null;

    // A peer that sends its lines out of order may put the session's address under any media line.
    internal string? ConnectionOf(MediaDescription line) =>
        line.Connection ?? Connection ?? Media.Select(other => other.Connection).FirstOrDefault(text => text is not null);

    // RFC 3959: a description for early media may come first, and is not the session's offer.
    private static bool IsOfSession(BodyPart part) => IsDescription(part)
        && !Parameters.After(part.Headers["Content-Disposition"] ?? "").Value
            .Equals("early-session", StringComparison.OrdinalIgnoreCase);

    private sealed record Section(string? MediaLine)
    {
        public string? Connection { get; set; }

        public List<string> Attributes { get; } = [];
    }
}
