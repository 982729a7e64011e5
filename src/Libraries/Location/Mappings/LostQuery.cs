using System.Xml;
using Ng911.Location.Xml;

namespace Ng911.Location.Mappings;

/// <summary>What a findService request asks: two places with equal queries get the same answer.</summary>
internal sealed record LostQuery(string Service, Shape? Shape, CivicAddress? Civic)
{
    public const string MediaType = "application/lost+xml";
    public const string GeodeticProfile = "geodetic-2d";
    public const string CivicProfile = "civic";

    /// <summary>
    /// True by default: we contact only the servers that the operator lists, so they must query any others for us.
    /// </summary>
    public bool IsRecursive { get; init; } = true;

    /// <summary>Asks for validation, and for <see cref="LostAnswer.Match"/>.</summary>
    public bool WantsMatch { get; init; }

    /// <summary>Called with each request and its response.</summary>
    public Action<XmlExchange>? Observe { get; init; }

    /// <summary>Null if the place has nothing to ask about. RFC 5222 §12.1 allows a shape or an address, not both.</summary>
    public static LostQuery? For(Place place, string service)
    {
        // RFC 5031 §3: service URNs are compared without case.
        service = service.Trim().ToLowerInvariant();
        return place switch
        {
            { Shape.IsValid: true } => new LostQuery(service, place.Shape.Flat, null),
            { Civic.IsEmpty: false } => new LostQuery(service, null, place.Civic),
            _ => null,
        };
    }

    public static void WriteLocation(XmlWriter xml, string id, Shape? shape, CivicAddress? civic)
    {
        xml.WriteStartElement("location", Namespaces.Lost);
        xml.WriteAttributeString("id", id);
        xml.WriteAttributeString("profile", shape is null ? CivicProfile : GeodeticProfile);
        if (shape is null)
        {
            xml.WriteAddress(civic!);
        }
        else
        {
            xml.WriteShape(shape.Flat);
        }

        xml.WriteEndElement();
    }

    public byte[] ToXml(bool wantsBoundary) => XmlOutput.Document(xml =>
    {
        xml.WriteStartElement("findService", Namespaces.Lost);
        xml.WriteAttributeString("serviceBoundary", wantsBoundary ? "value" : "reference");
        xml.WriteAttributeString("recursive", XmlConvert.ToString(IsRecursive));
        if (WantsMatch && Civic is not null)
        {
            xml.WriteAttributeString("validateLocation", "true");
        }

        WriteLocation(xml, "caller", Shape, Civic);
        xml.WriteElementString("service", Namespaces.Lost, XmlOutput.AnyUri(Service, "urn"));
        if (WantsMatch)
        {
            xml.WriteElementString("match", Namespaces.Ng911Lost, null);
        }

        xml.WriteEndElement();
    });
}
