using System.Xml;
using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Location.Xml;

namespace Ng911.Lost.Protocol;

/// <summary>Writes one server's responses, in the order of the schema in RFC 5222 §15.</summary>
internal sealed class ResponseWriter(string source)
{
    private const string Language = "en";

    public byte[] FindService(LostRequest request, Mapping mapping, string? boundaryKey, bool isSubstitute) =>
        XmlOutput.Document(xml =>
        {
            Start(xml, "findServiceResponse");
            WriteMapping(xml, mapping, boundaryKey);
            if (isSubstitute)
            {
                var warning = new LostError("serviceSubstitution", $"The location is served by {mapping.Service}.");
                WriteExceptions(xml, "warnings", warning);
            }

            WritePath(xml, request);
            if (request.LocationId is { } id)
            {
                Start(xml, "locationUsed", ("id", id));
                xml.WriteEndElement();
            }

            xml.WriteEndElement();
        });

    public byte[] GetServiceBoundary(LostRequest request, Shape boundary) => XmlOutput.Document(xml =>
    {
        Start(xml, "getServiceBoundaryResponse");
        WriteBoundary(xml, boundary);
        WritePath(xml, request);
        xml.WriteEndElement();
    });

    public byte[] Errors(LostError error) => XmlOutput.Document(xml => WriteExceptions(xml, "errors", error));

    private void WriteMapping(XmlWriter xml, Mapping mapping, string? boundaryKey)
    {
        Start(
            xml,
            "mapping",
            ("expires", mapping.Expires == DateTimeOffset.MinValue ? "NO-CACHE" : XmlOutput.Time(mapping.Expires)),
            ("lastUpdated", XmlOutput.Time(mapping.LastUpdated)),
            ("source", mapping.Source),
            ("sourceId", mapping.SourceId));
        if (mapping.DisplayName is { } name)
        {
            Start(xml, "displayName");
            xml.WriteLanguage(Language);
            xml.WriteString(name);
            xml.WriteEndElement();
        }

        xml.WriteElementString("service", Namespaces.Lost, mapping.Service);
        if (mapping.Boundary is [var boundary])
        {
            WriteBoundary(xml, boundary);
        }
        else if (boundaryKey is not null)
        {
            Start(xml, "serviceBoundaryReference", ("source", source), ("key", boundaryKey));
            xml.WriteEndElement();
        }

        foreach (var uri in mapping.Uris)
        {
            xml.WriteElementString("uri", Namespaces.Lost, uri);
        }

        xml.WriteOptional("serviceNumber", Namespaces.Lost, mapping.ServiceNumber);
        xml.WriteEndElement();
    }

    private static void WriteBoundary(XmlWriter xml, Shape boundary)
    {
        Start(xml, "serviceBoundary", ("profile", LostQuery.GeodeticProfile));
        xml.WriteShape(boundary);
        xml.WriteEndElement();
    }

    private void WriteExceptions(XmlWriter xml, string container, LostError error)
    {
        Start(xml, container, ("source", source));
        Start(xml, error.Name, ("unsupportedProfiles", error.UnsupportedProfiles), ("message", error.Message));
        xml.WriteLanguage(Language);
        xml.WriteEndElement();
        xml.WriteEndElement();
    }

    // RFC 5222 §6: the path names every server so far, this one last.
    private void WritePath(XmlWriter xml, LostRequest request)
    {
        Start(xml, "path");
        foreach (var via in request.Path.Where(server => server != source).Append(source))
        {
            Start(xml, "via", ("source", via));
            xml.WriteEndElement();
        }

        xml.WriteEndElement();
    }

    private static void Start(XmlWriter xml, string name, params ReadOnlySpan<(string Name, string? Value)> attributes)
    {
        xml.WriteStartElement(name, Namespaces.Lost);
        foreach (var attribute in attributes)
        {
            if (attribute.Value is not null)
            {
                xml.WriteAttributeString(attribute.Name, attribute.Value);
            }
        }
    }
}
