using System.Xml;
using Ng911.Location.Xml;

namespace Ng911.Location.Held;

/// <summary>A <c>locationRequest</c> (RFC 5985 §5.1).</summary>
internal sealed record HeldRequest
{
    public const string MediaType = "application/held+xml";
    public const string Geodetic = "geodetic";
    public const string Civic = "civic";
    public const string Reference = "locationURI";

    /// <summary>The forms of location that are wanted, the preferred first; none for any.</summary>
    public IReadOnlyList<string> Types { get; init; } = [];

    public bool IsExact { get; init; }

    /// <summary>The elements of RFC 6155 that say whose location is wanted.</summary>
    public IReadOnlyList<(string Kind, string Value)> Identities { get; init; } = [];

    /// <summary>The code of §6.3 with which a request that cannot be read is refused.</summary>
    public string? Error { get; init; }

    public static HeldRequest Read(ReadOnlySpan<byte> document, string? charset)
    {
        try
        {
            using var xml = new XmlCursor(XmlEncoding.Decode(document, charset));
            return xml.Root() == "locationRequest" && !xml.IsForeign
                ? xml.Children().Aggregate(new HeldRequest(), (request, name) =>
                    xml.IsForeign ? request : request.With(name, xml))
                : new HeldRequest { Error = "unsupportedMessage" };
        }
        catch (XmlException)
        {
            return new HeldRequest { Error = "xmlError" };
        }
    }

    public byte[] ToXml(HeldPurpose purpose) => XmlOutput.Document(xml =>
    {
        xml.WriteStartElement("locationRequest", Namespaces.Held);
        xml.WriteAttributeString("responseTime", $"emergency{purpose}");
        xml.WriteOptional("locationType", Namespaces.Held, string.Join(' ', Types));
        foreach (var (kind, value) in Identities)
        {
            xml.WriteStartElement("device", Namespaces.HeldIdentity);
            xml.WriteElementString(kind, Namespaces.HeldIdentity, XmlOutput.AnyUri(value, "tel"));
            xml.WriteEndElement();
        }

        xml.WriteEndElement();
    });

    private HeldRequest With(string element, XmlCursor xml)
    {
        switch (element)
        {
            case "locationType":
                var isExact = xml.Attribute("exact") is "true" or "1";
                string[] types = [.. (xml.Text() ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries).Distinct()];
                return types is [] or ["any"] ? this
                    : types.All(type => type is Geodetic or Civic or Reference) ? this with { Types = types, IsExact = isExact }
                    : this with { Error = "xmlError" };
            case "device":
                return this with { Identities = [.. xml.Children().Select(kind => (kind, xml.Text() ?? ""))] };
            default:
                return this;
        }
    }
}
