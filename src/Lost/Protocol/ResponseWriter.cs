using System.Xml;
using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Location.Xml;

namespace Ng911.Lost.Protocol;

/// <summary>Writes one server's responses, in the order of the schema in RFC 5222 §15.</summary>
internal sealed class ResponseWriter(string source)
{
    private const string Language = "en";

    public static void WritePath(XmlWriter xml, IEnumerable<string> servers)
    {
        Start(xml, "path");
        foreach (var via in servers)
        {
            Start(xml, "via", ("source", via));
            xml.WriteEndElement();
        }

        xml.WriteEndElement();
    }

    public byte[] FindService(LostRequest request, FoundService found) => XmlOutput.Document(xml =>
    {
        Start(xml, "findServiceResponse");
        WriteMapping(xml, found);
        if (found.Validation is { } validation)
        {
            WriteValidation(xml, validation);
        }

        if (found.Warning is { } warning)
        {
            WriteExceptions(xml, "warnings", warning);
        }

        WritePath(xml, request);
        if (found.Match is { Civic: { } address, Shape: { } position })
        {
            xml.WriteStartElement("match", Namespaces.Ng911Lost);
            xml.WriteAddress(address);
            xml.WriteShape(position);
            xml.WriteEndElement();
        }

        WriteLocationUsed(xml, request);
        xml.WriteEndElement();
    });

    /// <summary>For either of the two requests that list services.</summary>
    public byte[] Services(LostRequest request, IEnumerable<string> services) => XmlOutput.Document(xml =>
    {
        Start(xml, $"{request.Kind}Response");
        xml.WriteElementString("serviceList", Namespaces.Lost, string.Join(' ', services));
        WritePath(xml, request);
        if (request.Kind == LostRequest.ListServicesByLocation)
        {
            WriteLocationUsed(xml, request);
        }

        xml.WriteEndElement();
    });

    public byte[] Redirect(string target) => XmlOutput.Document(xml =>
    {
        Start(xml, "redirect", ("target", target), ("source", source), ("message", "Another server answers for the location."));
        xml.WriteLanguage(Language);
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

    private static void WriteValidation(XmlWriter xml, LocationValidation validation)
    {
        Start(xml, "locationValidation");

        // RFC 6848 §4: an element from another namespace is listed under a prefix.
        xml.WriteAttributeString("xmlns", "cae", null, Namespaces.LaterCivic);
        foreach (var (list, names) in new[]
        {
            ("valid", validation.Valid), ("invalid", validation.Invalid), ("unchecked", validation.Unchecked),
        })
        {
            var qualified = names.Select(name => CivicAddress.LaterNames.Contains(name) ? $"cae:{name}" : name);
            xml.WriteOptional(list, Namespaces.Lost, string.Join(' ', qualified));
        }

        xml.WriteEndElement();
    }

    private static void WriteLocationUsed(XmlWriter xml, LostRequest request)
    {
        if (request.LocationId is { } id)
        {
            Start(xml, "locationUsed", ("id", id));
            xml.WriteEndElement();
        }
    }

    private void WriteMapping(XmlWriter xml, FoundService found)
    {
        var mapping = found.Mapping;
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
        else if (found.CivicBoundary is { } address)
        {
            Start(xml, "serviceBoundary", ("profile", LostQuery.CivicProfile));
            xml.WriteAddress(address);
            xml.WriteEndElement();
        }
        else if (found.BoundaryKey is { } key)
        {
            Start(xml, "serviceBoundaryReference", ("source", source), ("key", key));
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
    private void WritePath(XmlWriter xml, LostRequest request) =>
        WritePath(xml, request.Path.Where(server => server != source).Append(source));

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
