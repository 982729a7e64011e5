using System.Globalization;
using System.Xml;
using System.Xml.Linq;
using Ng911.Location;
using Ng911.SmsGateway.Locating;
using Ng911.SmsGateway.Replies;
using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Xmpp;

/// <summary>Reads and writes the stanzas (RFC 6120 §8) that the gateway has a use for.</summary>
internal static class Stanzas
{
    public static readonly XNamespace Component = "jabber:component:accept";

    private static readonly XNamespace Errors = "urn:ietf:params:xml:ns:xmpp-stanzas";
    private static readonly XNamespace Geolocation = "http://jabber.org/protocol/geoloc";
    private static readonly XNamespace Html = "http://jabber.org/protocol/xhtml-im";
    private static readonly XNamespace Links = "jabber:x:oob";
    private static readonly XNamespace Pings = "urn:xmpp:ping";
    private static readonly XNamespace DeliveryReceipts = "urn:xmpp:receipts";

    public static string? Value(this XElement stanza, string attribute) => (string?)stanza.Attribute(attribute);

    /// <summary>Null for a message with neither words nor a location, such as a typing notification.</summary>
    public static IncomingText? IncomingTextIn(XElement message)
    {
        var (text, place) = (WordsIn(message), PlaceIn(message));
        if (message.Value("from") is not { Length: > 0 } from || (text is null && place is null))
        {
            return null;
        }

        // Replies go to the bare address, so that they find the texter on whichever device they use next.
        var bare = from.Split('/')[0];
        var texter = new Texter
        {
            Id = $"xmpp:{bare}",
            Name = bare,
            Network = XmppOptions.NetworkName,
            Address = bare,
            Dialled = message.Value("to") ?? "",
        };

        // The message's id is not used to detect duplicates: some clients count from one in every session.
        return new IncomingText(texter, text) { Place = place };
    }

    public static XElement Chat(Reply reply) => new(
        Component + "message",
        Addressing(reply.To.Dialled, reply.To.Address, reply.Receipt, "chat"),
        new XElement(Component + "body", string.Concat(reply.Text.Where(IsAllowed))));

    /// <summary>XEP-0184; null unless the sender asked for one.</summary>
    public static XElement? ReceiptFor(XElement message) =>
        message.Element(DeliveryReceipts + "request") is not null && message.Value("id") is { } id
            ? new XElement(
                Component + "message",
                Addressing(message.Value("to"), message.Value("from"), null, null),
                new XElement(DeliveryReceipts + "received", new XAttribute("id", id)))
            : null;

    /// <summary>XEP-0199, addressed to ourselves: it comes back once the server has dealt with all that went before.</summary>
    public static XElement Ping(string domain, string id) =>
        new(Component + "iq", Addressing(domain, domain, id, "get"), new XElement(Pings + "ping"));

    public static XElement ErrorFor(XElement stanza, string type, string condition, string? text = null) => new(
        Component + stanza.Name.LocalName,
        Addressing(stanza.Value("to"), stanza.Value("from"), stanza.Value("id"), "error"),
        new XElement(
            Component + "error",
            new XAttribute("type", type),
            new XElement(Errors + condition),
            text is null ? null : new XElement(Errors + "text", text)));

    /// <summary>Why a message came back (RFC 6120 §8.3.3), in words for the call-taker.</summary>
    public static string FaultIn(XElement error) =>
        error.Descendants().FirstOrDefault(element => element.Name.Namespace == Errors)?.Name.LocalName switch
        {
            "service-unavailable" or "recipient-unavailable" => "The texter is offline, or takes no messages from us",
            "remote-server-not-found" or "remote-server-timeout" => "The texter's chat server cannot be reached",
            "item-not-found" or "gone" => "The texter's chat address no longer exists",
            _ => "The texter's chat server refused it",
        };

    // RFC 6121 §5.2.3 allows a body for each language. XEP-0071's HTML repeats the body, and XEP-0066's link often does.
    private static string? WordsIn(XElement message)
    {
        var own = message.Name.Namespace;
        var bodies = message.Elements(own + "body").Any() ? message.Elements(own + "body") : message.Elements(Html + "html");
        List<string> lines = [.. message.Elements(own + "subject").Concat(bodies).Select(element => element.Value).Distinct()];
        var links = message.Elements(Links + "x").Elements(Links + "url").Select(url => url.Value)
            .Where(url => !lines.Exists(line => line.Contains(url, StringComparison.Ordinal)))
            .Select(url => $"[attachment: {url}]")
            .ToList();
        return lines.Count + links.Count == 0 ? null : string.Join('\n', lines.Concat(links));
    }

    private static bool IsAllowed(char letter) => XmlConvert.IsXmlChar(letter) || char.IsSurrogate(letter);

    private static IEnumerable<XAttribute> Addressing(string? sender, string? recipient, string? id, string? type) =>
        new (string Name, string? Value)[] { ("from", sender), ("to", recipient), ("id", id), ("type", type) }
            .Where(pair => pair.Value is not null)
            .Select(pair => new XAttribute(pair.Name, pair.Value!));

    // XEP-0080, in the message itself or in a published event. Its altitude is above the sea, and PIDF-LO's is not.
    private static Place? PlaceIn(XElement message)
    {
        var location = message.Descendants(Geolocation + "geoloc").LastOrDefault();
        string? Field(string name) => (string?)location?.Element(Geolocation + name);
        var shape = Fix.ShapeOf(Fix.Number(Field("lat")), Fix.Number(Field("lon")), Fix.Number(Field("accuracy")));
        var isDated = DateTimeOffset.TryParse(
            Field("timestamp"), CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var found);
        return shape is null ? null : new Place { Shape = shape, Method = "Device", Timestamp = isDated ? found : null };
    }
}
