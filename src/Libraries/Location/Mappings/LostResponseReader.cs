using System.Text.RegularExpressions;
using System.Xml;
using Ng911.Location.Xml;

namespace Ng911.Location.Mappings;

/// <summary>
/// Reads the response to a findService. Damaged XML is not repaired: half a boundary would misroute later calls.
/// </summary>
internal static partial class LostResponseReader
{
    public static LostAnswer Read(ReadOnlySpan<byte> document, string? charset, string service)
    {
        try
        {
            using var xml = new XmlCursor(XmlEncoding.Decode(document, charset));
            return xml.Root() switch
            {
                "findServiceResponse" => ReadResponse(xml, service),
                "errors" => ReadErrors(xml),
                "redirect" => LostAnswer.Unavailable("redirect to another server, which is not followed"),
                _ => LostAnswer.Unavailable("the response is not LoST"),
            };
        }
        catch (XmlException)
        {
            return LostAnswer.Unavailable("the response is not well-formed XML");
        }
    }

    /// <summary>Whether text is an absolute URI, and so safe between the angle brackets of a SIP header.</summary>
    public static bool IsUri(string text) => AbsoluteUri().IsMatch(text);

    private static LostAnswer ReadResponse(XmlCursor xml, string service)
    {
        var answer = new LostAnswer();
        foreach (var name in xml.Children())
        {
            answer = name switch
            {
                "match" when xml.Namespace == Namespaces.Ng911Lost => answer with { Match = ReadMatch(xml) },
                _ when xml.IsForeign => answer,
                "mapping" => answer with { Mapping = answer.Mapping ?? ReadMapping(xml, service) },
                "locationValidation" => answer with { Validation = ReadValidation(xml) },
                "warnings" =>
                    answer with { Warnings = xml.Children().Aggregate(answer.Warnings, (all, each) => all | WarningNamed(each)) },
                _ => answer,
            };
        }

        return answer.Mapping is null ? LostAnswer.Unavailable("the response has no mapping with a usable URI") : answer;
    }

    private static Place ReadMatch(XmlCursor xml) => xml.Children().Aggregate(new Place(), (place, _) =>
        GmlReader.IsAtShape(xml) ? place with { Shape = GmlReader.Read(xml).Shape }
        : CivicXml.IsAtAddress(xml) ? place with { Civic = CivicXml.Read(xml) }
        : place);

    // The names are qualified, and a server may give them any prefix.
    private static LocationValidation ReadValidation(XmlCursor xml)
    {
        var names = xml.Children()
            .SelectMany(list => (xml.Text() ?? "").Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries), (list, name) =>
                (list, name))
            .ToLookup(pair => pair.list, pair => pair.name.Split(':')[^1]);
        return new LocationValidation([.. names["valid"]], [.. names["invalid"]], [.. names["unchecked"]]);
    }

    private static LostWarnings WarningNamed(string name) => name switch
    {
        "serviceSubstitution" => LostWarnings.ServiceSubstitution,
        "defaultMappingReturned" => LostWarnings.DefaultMappingReturned,
        "locationValidationUnavailable" => LostWarnings.LocationValidationUnavailable,
        _ => LostWarnings.None,
    };

    private static Mapping? ReadMapping(XmlCursor xml, string service)
    {
        var mapping = new Mapping
        {
            Service = service,
            Uris = [],
            Source = OneLine.Of(xml.Attribute("source")) ?? "",
            SourceId = OneLine.Of(xml.Attribute("sourceId")) ?? "",
            LastUpdated = XmlCursor.TimeOf(xml.Attribute("lastUpdated")) ?? default,
            Expires = xml.Attribute("expires") is var expires && expires == "NO-EXPIRATION"
                ? DateTimeOffset.MaxValue
                : XmlCursor.TimeOf(expires) ?? DateTimeOffset.MinValue,
        };
        List<string> uris = [];
        List<Shape> boundary = [];
        foreach (var name in xml.Children().Where(_ => !xml.IsForeign))
        {
            switch (name)
            {
                case "displayName":
                    mapping = mapping with { DisplayName = mapping.DisplayName ?? OneLine.Of(xml.Text()) };
                    break;
                case "serviceNumber":
                    mapping = mapping with { ServiceNumber = OneLine.Of(xml.Text()) };
                    break;
                case "service" when xml.Text() is { } mapped && IsUri(mapped):
                    mapping = mapping with { Service = mapped };
                    break;
                case "uri" when xml.Text() is { } uri && IsUri(uri):
                    uris.Add(uri);
                    break;
                case "serviceBoundary":
                    var shapes = xml.Children().Where(_ => GmlReader.IsAtShape(xml)).Select(_ => GmlReader.Read(xml).Shape);
                    boundary.AddRange(shapes.OfType<Shape>());
                    break;
            }
        }

        return uris.Count == 0 ? null : mapping with { Uris = uris, Boundary = boundary };
    }

    // Only the error's name is passed on: the server's message may quote the caller's location.
    private static LostAnswer ReadErrors(XmlCursor xml)
    {
        var answers = xml.Children().Select(name => name switch
        {
            "notFound" or "locationInvalid" or "SRSInvalid" or "locationProfileUnrecognized" or "serviceNotImplemented" =>
                new LostAnswer { Fault = name },
            "badRequest" or "forbidden" or "internalError" or "loop" or "serverError" or "serverTimeout" =>
                LostAnswer.Unavailable(name),
            _ => null,
        });

        // "Not found, and the server that would know timed out" is not a definite answer.
        return answers.OfType<LostAnswer>().MaxBy(answer => answer.IsUnavailable) ?? LostAnswer.Unavailable("an unknown error");
    }

    [GeneratedRegex(@"^[A-Za-z][A-Za-z0-9+.-]*:(?>[A-Za-z0-9._~!$&'()*+,;=:@/?\[\]-]|%[0-9A-Fa-f]{2}){1,2000}\z")]
    private static partial Regex AbsoluteUri();
}
