using static Ng911.Location.Tests.Samples;

namespace Ng911.Location.Tests;

public class PidfLoSalvageTests
{
    private const string Metres = "urn:ogc:def:uom:EPSG::9001";
    private const string Degrees = "urn:ogc:def:uom:EPSG::9102";
    private const string Corners = "43.11 -77.61 43.11 -77.52 43.23 -77.52";

    private static readonly PointShape Centre = new(Rochester);
    private static readonly PolygonShape Triangle = new([new(43.11, -77.61), new(43.11, -77.52), new(43.23, -77.52)]);

    private static readonly Dictionary<string, (string Sent, Shape Read, string Doubt)> Faulty = new()
    {
        ["units swapped"] = (Ellipse(Degrees, Metres), new EllipseShape(Rochester, 90, 40, 10), "wrong unit"),
        ["angle in feet"] = (Ellipse(Metres, "ft"), new EllipseShape(Rochester, 90, 40, 10), "read as degrees"),
        ["too many radians"] = (Ellipse(Metres, "rad"), new EllipseShape(Rochester, 90, 40, 10), "read as degrees"),
        ["unknown angle"] = (Ellipse(Metres, "gon"), new CircleShape(Rochester, 90), "the circle that holds it"),
        ["unknown length"] = (Ellipse("furlong", Degrees), Centre, "accuracy is unknown"),
        ["negative radius"] = (Circle(Measure("radius", "-5")), Centre, "out of range"),
        ["huge radius"] = (Circle(Measure("radius", "4294967295")), Centre, "out of range"),
        ["ambiguous radius"] = (Circle(Measure("radius", "1,500")), Centre, "ambiguous radius"),
        ["empty radius"] = (Circle(Measure("radius", "")), Centre, "unreadable"),
        ["broken radius"] = (Circle(Measure("radius", "1</x>5")), Centre, "unreadable"),
        ["two radii"] = (Circle(Measure("radius", "5") + Measure("radius", "500")), Centre, "twice"),
        ["no radius"] = (Circle(""), Centre, "no radius"),
        ["misspelt radius"] = (Circle(Measure("raduis", "5")), Centre, "unknown part"),
        ["altitude"] = (Point.Replace("-77.6088", "-77.6088 null"), Centre, "altitude"),
        ["NAD83"] = (Point.Replace("4326", "4269"), Centre, "a few metres"),
        ["CRS84"] = ("<gml:Point srsName='CRS:84'><gml:pos>-77.6088 43.1566</gml:pos></gml:Point>", Centre, "longitude"),
        ["band inside out"] = (Band("900", "300", "20"), new CircleShape(Rochester, 900), "round its tower"),
        ["band too wide"] = (Band("300", "900", "400"), new CircleShape(Rochester, 900), "round its tower"),
        ["band without end"] = (Band("300", "?", "20"), Centre, "not the caller's"),
        ["ring cut short"] = (Polygon($"{Corners} 43.25"), new PointShape(Triangle.Center), "accuracy is unknown"),
        ["ring with a word"] = (Polygon($"{Corners} 43.25 x 43.11 -77.61"), new PointShape(Triangle.Center), "unreadable"),
        ["wild vertex"] = (Polygon($"{Corners} 432.5 -77.57 43.11 -77.61"), new PointShape(Triangle.Center), "range"),
        ["ring of two"] = (Polygon("43.1566 -77.6088 43.16 -77.61 43.1566 -77.6088"), Centre, "fewer than three"),
        ["prism without height"] = ($"<gs:Prism><gs:base>{Polygon(Corners)}</gs:base></gs:Prism>", Triangle, "no height"),
    };

    public static TheoryData<string> Faults => [.. Faulty.Keys];

    [Theory]
    [MemberData(nameof(Faults))]
    public void Read_FaultyShape_KeepsThePositionAndSaysWhatIsInDoubtWhereverThePlaceGoes(string name)
    {
        var (sent, read, doubt) = Faulty[name];

        var reading = Read(Document(sent + "<confidence xmlns='urn:ietf:params:xml:ns:geopriv:conf'>95</confidence>"));

        var place = Assert.Single(reading.Places);
        Assert.Equal((read, null), (place.Shape, place.Confidence));
        Assert.Contains(doubt, reading.Fault);
        Assert.Contains(doubt, place.ToString());
        Assert.Equal(place, Assert.Single(PidfLo.Read(PidfLo.Write("pres:a@example.com", place)).Places));
    }

    [Theory]
    [InlineData("Meters", 100)]
    [InlineData("metrs", 100)]
    [InlineData("EPSG 9001", 100)]
    [InlineData("http://www.opengis.net/def/uom/EPSG/0/9001/", 100)]
    [InlineData("urn:ogc:def:uom:EPSG:6.6:9002", 30.48)]
    [InlineData("yards", 91.44)]
    public void Read_UnitSpeltOddly_LeavesNoDoubt(string unit, double metres)
    {
        var place = Assert.Single(Read(Document(Circle(Measure("radius", "100", unit)))).Places);

        Assert.Equal(metres, place.Shape!.UncertaintyMetres, 1e-9);
        Assert.Null(place.Doubt);
    }

    [Theory]
    [InlineData("4326")]
    [InlineData("EPSG4326")]
    [InlineData("urn:ogc:def:crs:ESPG::4326")]
    [InlineData("urn:EPSG:geographicCRS:4979")]
    [InlineData("http://www.opengis.net/gml/srs/epsg.xml#4326")]
    [InlineData("WGS-84")]
    public void Read_SrsNameSpeltOddly_LeavesNoDoubt(string name) => Assert.Equal(
        new Place { Shape = Centre },
        Assert.Single(Read(Document(Point.Replace("urn:ogc:def:crs:EPSG::4326", name))).Places));

    [Fact]
    public void Read_NoUnit_IsNoFaultButIsSaid()
    {
        var reading = Read(Document(Circle("<gs:radius>30</gs:radius>")));

        Assert.Null(reading.Fault);
        Assert.Equal("the Circle has no unit for its radius, which was read as metres", Assert.Single(reading.Places).Doubt);
    }

    [Fact]
    public void Read_SoundShapeAfterAFaultyOne_IsPreferred() => Assert.Equal(
        new Place { Shape = new CircleShape(Rochester, 30) },
        Assert.Single(Read(Document(Circle("") + Circle(Measure("radius", "30")))).Places));

    private static string Measure(string name, string value, string unit = Metres) =>
        $"<gs:{name} uom='{unit}'>{value}</gs:{name}>";

    private static string Round(string kind, string parts) =>
        $"<gs:{kind}><gml:pos>43.1566 -77.6088</gml:pos>{parts}</gs:{kind}>";

    private static string Circle(string parts) => Round("Circle", parts);

    private static string Ellipse(string length, string angle) => Round(
        "Ellipse",
        Measure("semiMajorAxis", "90", length) + Measure("semiMinorAxis", "40", length) + Measure("orientation", "10", angle));

    private static string Band(string inner, string outer, string opening) => Round(
        "ArcBand",
        Measure("innerRadius", inner) + Measure("outerRadius", outer)
            + Measure("startAngle", "20", Degrees) + Measure("openingAngle", opening, Degrees));

    private static string Polygon(string numbers) =>
        $"<gml:Polygon><exterior><LinearRing><posList>{numbers}</posList></LinearRing></exterior></gml:Polygon>";
}
