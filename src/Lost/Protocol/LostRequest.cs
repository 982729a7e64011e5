using System.Text.RegularExpressions;
using System.Xml;
using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Location.Xml;

namespace Ng911.Lost.Protocol;

/// <summary>A LoST request as read. It has either an <see cref="Error"/> or all that its kind needs.</summary>
internal sealed partial class LostRequest
{
    public const string FindService = "findService";
    public const string GetServiceBoundary = "getServiceBoundary";
    public const string ListServices = "listServices";
    public const string ListServicesByLocation = "listServicesByLocation";

    private const int LongestService = 255;

    private readonly List<string> _path = [];
    private readonly List<string> _otherProfiles = [];

    /// <summary>The root element's name if it is one of LoST's, and so safe as a metric's label.</summary>
    public string Kind { get; private set; } = "unknown";

    public LostError? Error { get; private set; }

    public string? Service { get; private set; }

    public Shape? Shape { get; private set; }

    public CivicAddress? Civic { get; private set; }

    public string? LocationId { get; private set; }

    public bool WantsBoundaryByValue { get; private set; }

    public bool WantsValidation { get; private set; }

    public bool WantsMatch { get; private set; }

    public bool IsRecursive { get; private set; }

    public string? BoundaryKey { get; private set; }

    /// <summary>The servers that the request has been through (RFC 5222 §6).</summary>
    public IReadOnlyList<string> Path => _path;

    public static LostRequest Refused(LostError error) => new() { Error = error };

    public static LostRequest Read(ReadOnlySpan<byte> document, string? charset = null)
    {
        var request = new LostRequest();
        try
        {
            using var xml = new XmlCursor(XmlEncoding.Decode(document, charset));
            request.ReadRoot(xml);
        }
        catch (XmlException)
        {
            request.Error = LostError.BadRequest("The request is not well-formed XML, has a DTD, or is nested too deeply.");
        }

        return request;
    }

    /// <summary>The same request for the next server.</summary>
    public byte[] ToXml(IEnumerable<string> path) => XmlOutput.Document(xml =>
    {
        xml.WriteStartElement(Kind, Namespaces.Lost);
        xml.WriteAttributeString("recursive", "true");
        if (Kind == FindService)
        {
            xml.WriteAttributeString("serviceBoundary", WantsBoundaryByValue ? "value" : "reference");
            xml.WriteAttributeString("validateLocation", XmlConvert.ToString(WantsValidation));
        }

        LostQuery.WriteLocation(xml, LocationId ?? "location", Shape, Civic);
        xml.WriteOptional("service", Namespaces.Lost, Service);
        ResponseWriter.WritePath(xml, path);
        if (WantsMatch)
        {
            xml.WriteElementString("match", Namespaces.Ng911Lost, null);
        }

        xml.WriteEndElement();
    });

    private void ReadRoot(XmlCursor xml)
    {
        var name = xml.Root();
        if (xml.IsForeign || name is not (FindService or GetServiceBoundary or ListServices or ListServicesByLocation))
        {
            Error = LostError.BadRequest("The document is not a LoST request.");
            return;
        }

        Kind = name;
        BoundaryKey = xml.Attribute("key");
        WantsBoundaryByValue = xml.Attribute("serviceBoundary") == "value";
        WantsValidation = xml.Attribute("validateLocation") is "true" or "1";

        // The text of §8.3.3 makes "false" the default for both kinds, though the schema has "true" for one.
        IsRecursive = xml.Attribute("recursive") is "true" or "1";
        foreach (var child in xml.Children())
        {
            WantsMatch |= child == "match" && xml.Namespace == Namespaces.Ng911Lost;
            switch (xml.IsForeign ? null : child)
            {
                case "service":
                    Service = OneLine.Of(xml.Text());
                    break;
                case "location" when Shape is null && Civic is null && Error is null:
                    ReadLocation(xml);
                    break;
                case "path":
                    var sources = xml.Children().Select(_ => xml.Attribute("source") ?? "");
                    _path.AddRange(sources.Where(source => SourceName.Pattern().IsMatch(source)));
                    break;
            }
        }

        Error ??= WhatIsMissing();
    }

    // RFC 5222 §12.1: the first profile that the server understands is used, and a location with none is judged by its content.
    private void ReadLocation(XmlCursor xml)
    {
        var (id, profile) = (xml.Attribute("id"), xml.Attribute("profile"));
        var isGeodetic = profile?.ToLowerInvariant() is LostQuery.GeodeticProfile or "geodetic-3d";
        var isCivic = profile?.ToLowerInvariant() == LostQuery.CivicProfile;
        foreach (var _ in xml.Children())
        {
            if ((isGeodetic || profile is null) && GmlReader.IsAtShape(xml))
            {
                (Shape, var fault) = GmlReader.Read(xml);
                LocationId = OneLine.Of(id);
                Error = fault is null ? null : Invalid(fault);
                return;
            }

            if ((isCivic || profile is null) && CivicXml.IsAtAddress(xml))
            {
                (Civic, LocationId) = (CivicXml.Read(xml), OneLine.Of(id));
                Error = Civic is null ? Invalid("the address is empty") : null;
                return;
            }
        }

        Error = isGeodetic ? Invalid("it holds no shape of RFC 5491") : isCivic ? Invalid("it holds no civicAddress") : null;
        _otherProfiles.Add(profile is not null && ProfileName().IsMatch(profile) ? profile : "unknown");
    }

    // The schema has no SRSInvalid, though §13.1 describes one; an unknown system is reported as locationInvalid.
    private static LostError Invalid(string fault) => new("locationInvalid", $"The location cannot be used: {fault}.");

    private LostError? WhatIsMissing() => Kind switch
    {
        GetServiceBoundary => BoundaryKey is null ? LostError.BadRequest("The request has no key.") : null,
        _ when Service?.Length > LongestService => LostError.BadRequest("The service's name is too long."),
        ListServices => null,
        FindService when Service is null => LostError.BadRequest("The request names no service."),
        _ when Shape is not null || Civic is not null => null,
        _ when _otherProfiles.Count == 0 => LostError.BadRequest("The request has no location."),
        _ => new("locationProfileUnrecognized", "The profiles are geodetic-2d and civic.", string.Join(' ', _otherProfiles)),
    };

    [GeneratedRegex(@"^[A-Za-z0-9._:-]+\z")]
    private static partial Regex ProfileName();
}
