using Ng911.Location.Xml;

namespace Ng911.Location.Mappings;

/// <summary>What a findService request asks: two places with equal queries get the same answer.</summary>
internal sealed record LostQuery(string Service, Shape? Shape, CivicAddress? Civic)
{
    public const string MediaType = "application/lost+xml";
    public const string GeodeticProfile = "geodetic-2d";
    public const string CivicProfile = "civic";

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

    public byte[] ToXml(bool wantsBoundary) => XmlOutput.Document(xml =>
    {
        xml.WriteStartElement("findService", Namespaces.Lost);
        xml.WriteAttributeString("serviceBoundary", wantsBoundary ? "value" : "reference");

        // We ask only the servers that the operator lists, so they must do any asking elsewhere.
        xml.WriteAttributeString("recursive", "true");
        xml.WriteStartElement("location", Namespaces.Lost);
        xml.WriteAttributeString("id", "caller");
        xml.WriteAttributeString("profile", Shape is null ? CivicProfile : GeodeticProfile);
        if (Shape is null)
        {
            xml.WriteAddress(Civic!);
        }
        else
        {
            xml.WriteShape(Shape);
        }

        xml.WriteEndElement();
        xml.WriteElementString("service", Namespaces.Lost, XmlOutput.AnyUri(Service, "urn"));
        xml.WriteEndElement();
    });
}
