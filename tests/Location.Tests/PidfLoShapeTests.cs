using static Ng911.Location.Tests.Samples;

namespace Ng911.Location.Tests;

public class PidfLoShapeTests
{
    [Theory]
    [InlineData("<gml:Point><gml:pos>43.1566 -77.6088</gml:pos></gml:Point>")]
    [InlineData("<gml:Point srsName='EPSG:4326'><gml:pos>43.1566,-77.6088</gml:pos></gml:Point>")]
    [InlineData("<gml:Point srsName='urn:ogc:def:crs:EPSG:6.6:4326'><gml:pos>\n 43.1566,\t-77.6088 </gml:pos></gml:Point>")]
    [InlineData("<gml:Point srsName='urn:ogc:def::crs:EPSG::4326'><gml:pos>+4.31566E1 -7.76088e+01</gml:pos></gml:Point>")]
    [InlineData("<gml:Point srsName='http://www.opengis.net/def/crs/EPSG/0/4326'><pos>43,1566 -77,6088</pos></gml:Point>")]
    [InlineData("<gml:location><gml:Point><gml:coordinates>43.1566N 77.6088W</gml:coordinates></gml:Point></gml:location>")]
    [InlineData("<gml:Point><gml:coordinates>43.1566,-77.6088</gml:coordinates></gml:Point>")]
    [InlineData("<Point xmlns='http://www.opengis.net/gml/3.2'><pos><![CDATA[43.1566]]><!--a--> <!--b-->-77.6088</pos></Point>")]
    [InlineData("<undeclared:Point><undeclared:pos>43.1566 -77.6088</undeclared:pos></undeclared:Point>")]
    public void Read_PointAsEquipmentSpellsIt_GivesThePoint(string point)
    {
        var reading = Read(Document(point));

        Assert.Null(reading.Fault);
        Assert.Equal(new PointShape(Rochester), Assert.Single(reading.Places).Shape);
    }

    [Theory]
    [InlineData("gml", "uom='urn:ogc:def:uom:EPSG::9001'", "30", 30)]
    [InlineData("gs", "", "30", 30)]
    [InlineData("gs", "uom='urn:ogc:def:uom:EPSG::9002'", "100", 30.48)]
    [InlineData("gs", "uom='km'", "1.5", 1500)]
    [InlineData("gs", "uom='m'", "12,5", 12.5)]
    public void Read_CircleInAnyUnitOrNamespace_GivesMetres(string prefix, string unit, string radius, double metres)
    {
        var circle = Circle($"<gs:radius {unit}>{radius}</gs:radius>").Replace("gs:", $"{prefix}:");

        Assert.Equal(metres, Assert.IsType<CircleShape>(ShapeIn(circle)).Radius, 1e-9);
    }

    [Fact]
    public void Read_AngleInRadians_GivesDegrees()
    {
        var ellipse = ShapeIn("""
            <gs:Ellipse><gml:pos>43 -77</gml:pos><gs:semiMajorAxis>9</gs:semiMajorAxis><gs:semiMinorAxis>4</gs:semiMinorAxis>
            <gs:orientation uom="urn:ogc:def:uom:EPSG::9101">1.5707963267949</gs:orientation></gs:Ellipse>
            """);

        Assert.Equal(90, Assert.IsType<EllipseShape>(ellipse).Orientation, 1e-9);
    }

    [Theory]
    [InlineData("", "1 2 1 3 2 3")]
    [InlineData("srsName='EPSG:4979'", "1 2 1 3 2 3 1 2")]
    [InlineData("srsName='EPSG:4326'", "1 2 9 1 3 9 2 3 9 1 2 9")]
    [InlineData("", "1.0,2.0 1.0,3.0 2.0,3.0 1.0,2.0")]
    public void Read_RingUnclosedOrMislabelled_GivesItsVertices(string system, string numbers) =>
        Assert.Equal(new PolygonShape([new(1, 2), new(1, 3), new(2, 3)]), ShapeIn(Polygon(system, numbers)).Flat);

    public static TheoryData<string, string> Doubtful => new()
    {
        { Point.Replace("4326", "3857"), "srsName" },
        { Point.Replace("4326", "14326"), "srsName" },
        { Point.Replace("urn:ogc:def:crs:EPSG::4326", "WGS 84 / UTM zone 18N"), "srsName" },
        { Point.Replace("43.1566", "93.1566"), "out of range" },
        { Point.Replace("-77.6088", "282.3912"), "out of range" },
        { Point.Replace("43.1566", "NaN"), "unreadable" },
        { Point.Replace("43.1566", "1e999"), "unreadable" },
        { Point.Replace("43.1566 -77.6088", "43,15 -77"), "ambiguous" },
        { Point.Replace("43.1566 -77.6088", "43,15"), "ambiguous" },
        { Point.Replace("43.1566 -77.6088", "43,15 -77.6"), "ambiguous" },
        { Point.Replace("43.1566 -77.6088", "43.1566"), "unreadable" },
        { Point.Replace("43.1566 -77.6088", "43:61:00N 77:00:00W"), "unreadable" },
        { Point.Replace("43.1566 -77.6088", "77:00:00W 43:00:00N"), "unreadable" },
        { Point.Replace("</gml:Point>", "<gml:pos>1 2</gml:pos></gml:Point>"), "exactly one position" },
        { Polygon("", "1 2 1 3 2 3 2 4 3 4 3 5"), "ambiguous" },
        { Polygon("", "-77.61 43.11 -77.52 43.23 -77.52 43.11 -77.61"), "ambiguous" },
        { Polygon("", "43.11 43.12 -77.52 43.23 -77.52 43.11 -77.61"), "ambiguous" },
        { Circle("<gs:radius>5</gs:radius>").Replace("43 -77", "43"), "unreadable" },
        { Point.Replace("gml:Point", "x:Point").Replace("srsName", "xmlns:x='urn:example:vendor' srsName"), "no location" },
        { $"<r:offset xmlns:r='urn:ietf:params:xml:ns:pidf:geopriv10:relative'>{Point}</r:offset>", "no location" },
    };

    [Theory]
    [MemberData(nameof(Doubtful))]
    public void Read_DoubtfulShape_GivesNoPlaceAndNamesTheCause(string shape, string cause)
    {
        var reading = Read(Document(shape));

        Assert.Empty(reading.Places);
        Assert.Contains(cause, reading.Fault);
    }

    [Fact]
    public void Read_SeveralHolders_OrdersDeviceThenTupleThenPerson()
    {
        string At(int latitude) => Geopriv(Point.Replace("43.1566", $"{latitude}"));

        var reading = Read(Presence(
            $"<dm:person>{At(4)}</dm:person><tuple><status>{At(2)}{At(3)}</status></tuple><dm:device>{At(1)}</dm:device>"));

        Assert.Equal([1, 2, 3, 4], reading.Places.Select(place => place.Shape!.Center.Latitude));
    }

    [Fact]
    public void Read_OldCivicNamespace_GivesTheAddress()
    {
        var reading = Read(Document(
            "<civicAddress xmlns='urn:ietf:params:xml:ns:pidf:geopriv10:civicLoc'><FLR>2</FLR></civicAddress>"));

        Assert.Equal("2", Assert.Single(reading.Places).Civic!["FLR"]);
    }

    private static Shape ShapeIn(string chunk) => Assert.Single(Read(Document(chunk)).Places).Shape!;

    private static string Circle(string radius) => $"<gs:Circle><gml:pos>43 -77</gml:pos>{radius}</gs:Circle>";

    private static string Polygon(string system, string numbers) => $"""
        <gml:Polygon {system}>
          <gml:exterior><gml:LinearRing><gml:posList>{numbers}</gml:posList></gml:LinearRing></gml:exterior>
        </gml:Polygon>
        """;
}
