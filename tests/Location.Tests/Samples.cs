using System.Text;
using CsCheck;

namespace Ng911.Location.Tests;

/// <summary>Documents and generated values that several test classes use.</summary>
internal static class Samples
{
    public const string Point =
        """<gml:Point srsName="urn:ogc:def:crs:EPSG::4326"><gml:pos>43.1566 -77.6088</gml:pos></gml:Point>""";

    public static readonly Position Rochester = new(43.1566, -77.6088);

    public static readonly Shape[] EveryShape =
    [
        new PointShape(Rochester),
        new PointShape(Rochester with { Altitude = 154.25 }),
        new CircleShape(Rochester, 850.24),
        new EllipseShape(Rochester, 1275, 670, 43.2),
        new ArcBandShape(Rochester, 3594, 4148, 20, 120),
        new PolygonShape([new(43.11, -77.61), new(43.11, -77.52), new(43.23, -77.52), new(43.25, -77.57), new(43.23, -77.61)]),
        new SphereShape(Rochester with { Altitude = 26.3 }, 85.5),
        new EllipsoidShape(Rochester with { Altitude = 26.3 }, 77.5, 33.1, 28.7, 125),
        new PrismShape(new PolygonShape([new(43.11, -77.61, 36.6), new(43.11, -77.52, 36.6), new(43.23, -77.52, 36.6)]), 12.4),
    ];

    /// <summary>Full of characters that XML, URIs or UTF-16 forbid.</summary>
    public static readonly Gen<string> HostileText =
        Gen.OneOf(Gen.Char, Gen.Char["<>&\"'%#[]:/ \r\n\t\0\u0001\u0085\uD800\uDC00\uFFFE\uFFFFaZ9é"])
            .Array[0, 12].Select(string.Concat);

    private static readonly Gen<Position> Flat = Gen.Select(Gen.Double[-90, 90], Gen.Double[-180, 180], (y, x) =>
        new Position(y, x));
    private static readonly Gen<Position> Raised = Gen.Select(Flat, Gen.Double[-400, 9000], (at, up) =>
        at with { Altitude = up });
    private static readonly Gen<double> Length = Gen.OneOf(Gen.Double[0, 100], Gen.Double[0, 2_000_000]);
    private static readonly Gen<double> Angle = Gen.Double[0, 360];

    /// <summary>Valid shapes anywhere on Earth, the poles and polygons that cross themselves included.</summary>
    public static Gen<Shape> Shapes => Gen.OneOf<Shape>(
        Gen.OneOf(Flat, Raised).Select(at => new PointShape(at)),
        Gen.Select(Flat, Length, (at, radius) => new CircleShape(at, radius)),
        Gen.Select(Flat, Length, Length, Angle, (at, major, minor, angle) => new EllipseShape(at, major, minor, angle)),
        Gen.Select(Flat, Length, Length, Angle, Angle, (at, inner, width, start, sweep) =>
            new ArcBandShape(at, inner, inner + width, start, sweep)),
        Flat.Array[3, 9].Select(ring => new PolygonShape(ring)),
        Gen.Select(Raised, Length, (at, radius) => new SphereShape(at, radius)),
        Gen.Select(Raised, Length, Length, Length, Angle, (at, major, minor, up, angle) =>
            new EllipsoidShape(at, major, minor, up, angle)),
        Gen.Select(Raised.Array[3, 9], Length, (ring, height) => new PrismShape(new PolygonShape(ring), height)))
        .Where(shape => shape.IsValid);

    public static string Geopriv(string chunks) =>
        $"<gp:geopriv><gp:location-info>{chunks}</gp:location-info><gp:usage-rules/></gp:geopriv>";

    public static string Presence(string holders, string entity = "pres:caller@example.com") => $"""
        <presence entity="{entity}" xmlns="urn:ietf:params:xml:ns:pidf" xmlns:gp="urn:ietf:params:xml:ns:pidf:geopriv10"
          xmlns:dm="urn:ietf:params:xml:ns:pidf:data-model" xmlns:ca="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"
          xmlns:gml="http://www.opengis.net/gml" xmlns:gs="http://www.opengis.net/pidflo/1.0">{holders}</presence>
        """;

    public static string Tuple(string chunks) => $"""<tuple id="t"><status>{Geopriv(chunks)}</status></tuple>""";

    public static string Document(string chunks) => Presence(Tuple(chunks));

    public static PidfLoReading Read(string document) => PidfLo.Read(Encoding.UTF8.GetBytes(document));

    /// <summary>An address from "A1=NY|A3=Rochester".</summary>
    public static CivicAddress Address(string elements, string? language = null, params CivicExtension[] extensions) =>
        new(elements.Split('|').Select(pair => pair.Split('=')).ToDictionary(pair => pair[0], pair => pair[1]),
            language,
            extensions);
}
