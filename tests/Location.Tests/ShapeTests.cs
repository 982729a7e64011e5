using CsCheck;
using NetTopologySuite.Geometries;
using static Ng911.Location.Tests.Samples;

namespace Ng911.Location.Tests;

public class ShapeTests
{
    // A degree along the equator, a degree of meridian at each end, and the meridian quadrant of WGS 84.
    [Theory]
    [InlineData(0, 0, 0, 1, 111_319.49)]
    [InlineData(0, 0, 1, 0, 110_574.39)]
    [InlineData(89, 0, 90, 0, 111_693.86)]
    [InlineData(0, 0, 90, 0, 10_001_965.73)]
    [InlineData(0, 179.5, 0, -179.5, 111_319.49)]
    public void MetresTo_KnownArc_IsRightToTenPartsInAMillion(double y1, double x1, double y2, double x2, double metres) =>
        Assert.Equal(metres, new Position(y1, x1).MetresTo(new Position(y2, x2)), metres * 1e-5);

    [Fact]
    public void Travel_AnyBearing_EndsAtThatDistance() => Seeded.ForAll(
        Gen.Select(Gen.Double[-90, 90], Gen.Double[-180, 180], Gen.Double[0, 360], Gen.Double[1, 3_000_000]),
        trip =>
        {
            var (latitude, longitude, bearing, metres) = trip;
            var start = new Position(latitude, longitude);
            Assert.Equal(metres, start.MetresTo(Wgs84.Travel(start, bearing, metres)), 0.001 + (metres * 1e-5));
        });

    [Theory]
    [InlineData(90.01, 0)]
    [InlineData(0, -180.01)]
    [InlineData(double.NaN, 0)]
    public void IsValid_OutOfRange_IsFalse(double latitude, double longitude) =>
        Assert.False(new Position(latitude, longitude).IsValid);

    [Fact]
    public void Footprint_AnyShape_IsValidAndOnTheMap() => Seeded.ForAll(
        Shapes,
        shape =>
        {
            var footprint = shape.Footprint();
            Assert.True(footprint is { IsValid: true, IsEmpty: false });
            Assert.True(new Envelope(-180, 180, -90, 90).Covers(footprint.EnvelopeInternal));
            Assert.True(shape.Center.IsValid);
            Assert.True(shape.UncertaintyMetres >= 0);
        },
        count: 5000);

    [Fact]
    public void Center_EveryShape_LiesInTheFootprintWithUncertaintyHoldingIt()
    {
        Shape[] awkward =
        [
            new ArcBandShape(Rochester, 5000, 5500, 10, 340),
            new ArcBandShape(Rochester, 5000, 5500, 0, 360),
            new ArcBandShape(Rochester, 0, 5500, 300, 120),
            new PolygonShape([new(0, 0), new(0, 3), new(1, 3), new(1, 0.2), new(2, 0.2), new(2, 3), new(3, 3), new(3, 0)]),
            new PolygonShape([new(51, 179), new(51, -178), new(52, -178), new(52, 179)]),
        ];
        Assert.All(EveryShape.Concat(awkward), shape =>
        {
            var (center, footprint) = (shape.Center, shape.Footprint());
            var farthest = footprint.Coordinates.Max(point => center.MetresTo(new Position(point.Y, point.X)));
            Assert.True(footprint.Intersects(new Point(center.Longitude, center.Latitude)));
            Assert.Equal(farthest, shape.UncertaintyMetres, farthest * 1e-4);
        });
    }

    [Fact]
    public void Footprint_Ellipse_PointsItsMajorAxisClockwiseFromNorth()
    {
        var footprint = new EllipseShape(Rochester, 1000, 100, 60).Footprint();
        bool Holds(double bearing) =>
            Wgs84.Travel(Rochester, bearing, 900) is var at && footprint.Contains(new Point(at.Longitude, at.Latitude));

        Assert.Equal([true, true, false, false], [Holds(60), Holds(240), Holds(30), Holds(300)]);
    }

    [Fact]
    public void Footprint_AcrossTheAntimeridian_IsTwoSmallParts()
    {
        var footprint = new CircleShape(new(52, 179.999), 1000).Footprint();

        Assert.Equal(2, footprint.NumGeometries);
        Assert.Equal(new CircleShape(new(52, 0), 1000).Footprint().Area, footprint.Area, 1e-10);
    }

    [Fact]
    public void Footprint_RoundThePole_HoldsEveryLongitude()
    {
        var footprint = new CircleShape(new(-89.99, 10), 5000).Footprint();

        Assert.All([-179.0, -90, 0, 100], longitude => Assert.True(footprint.Contains(new Point(longitude, -89.995))));
    }

    [Fact]
    public void Footprint_NoArea_IsThePoint() =>
        Assert.Equal(new Point(-77.6088, 43.1566), new CircleShape(Rochester, 0).Footprint());

    [Fact]
    public void Equality_PolygonClosedOrOpen_IsByValue()
    {
        var open = new PolygonShape([new(0, 0), new(0, 1), new(1, 1)]);
        var closed = new PolygonShape([.. open.Vertices, new(0, 0)]);

        Assert.Equal(open, closed);
        Assert.Equal(open.GetHashCode(), closed.GetHashCode());
        Assert.NotEqual<Shape>(new CircleShape(Rochester, 5), new SphereShape(Rochester, 5));
    }
}
