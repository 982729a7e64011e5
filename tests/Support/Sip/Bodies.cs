using static System.FormattableString;

namespace Ng911.Support;

/// <summary>Message bodies, written out by hand.</summary>
public static class Bodies
{
    public const string SdpType = "Content-Type: application/sdp";

    public static readonly (double Latitude, double Longitude) Rochester = (43.1566, -77.6088);
    public static readonly (double, double) Seattle = (47.6062, -122.3321);

    public static readonly string[] LocatedHeaders =
        ["Geolocation: <cid:where@example.com>", "Content-Type: multipart/mixed;boundary=edge"];

    /// <summary>The port is that of the discard service unless one is given.</summary>
    public static string Sdp(int port = 9, string formats = "0", params string[] lines) => string.Concat(
        from line in (string[])
        [
            "v=0", "o=- 1 1 IN IP4 127.0.0.1", "s=-", "c=IN IP4 127.0.0.1", "t=0 0",
            $"m=audio {port} RTP/AVP {formats}", .. lines,
        ]
        select line + "\r\n");

    public static string Pidf((double Latitude, double Longitude) at, double radius = 20, string more = "") => Invariant($"""
        <?xml version="1.0" encoding="UTF-8"?>
        <presence xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
                  xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0"
                  entity="pres:caller@example.com">
          <tuple id="t"><status><gp:geopriv><gp:location-info>
            <gs:Circle srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>{at.Latitude} {at.Longitude}</gml:pos>
              <gs:radius uom="urn:ogc:def:uom:EPSG::9001">{radius}</gs:radius></gs:Circle>{more}
          </gp:location-info><gp:usage-rules/></gp:geopriv></status></tuple>
        </presence>
        """);

    public static string Multipart(params (string Headers, string Content)[] parts) =>
        string.Concat(parts.Select(part => $"--edge\r\n{part.Headers}\r\n\r\n{part.Content}\r\n")) + "--edge--\r\n";

    /// <summary>The body that <see cref="LocatedHeaders"/> describe: the given parts, then the document.</summary>
    public static string Located(string document, params (string Headers, string Content)[] before) =>
        Multipart([.. before, ("Content-Type: application/pidf+xml\r\nContent-ID: <where@example.com>", document)]);

    /// <summary>An emergency INVITE with an offer and a location.</summary>
    public static Wire Sos(
        this Peer caller, (double, double) at, string? sdp = null, string uri = "urn:service:sos", params string[] headers) =>
        caller.Build("INVITE", uri, [.. LocatedHeaders, .. headers], Located(Pidf(at), (SdpType, sdp ?? Sdp())));
}
