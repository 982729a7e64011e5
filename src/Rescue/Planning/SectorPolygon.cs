using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using Ng911.Rescue.Operations;
using Side = NetTopologySuite.Geometries.Location;

namespace Ng911.Rescue.Planning;

/// <summary>A sector's polygon, in metres.</summary>
internal sealed class SectorPolygon
{
    private readonly LocalProjection _projection;
    private readonly Polygon _polygon;
    private readonly Envelope _extent;
    private readonly IndexedPointInAreaLocator _locator;

    public SectorPolygon(IReadOnlyList<Spot> corners, LocalProjection? projection = null)
    {
        _projection = projection ?? new LocalProjection(corners[0]);
        _polygon = new Polygon(new LinearRing([.. corners.Append(corners[0]).Select(_projection.Of)]));
        (_extent, _locator) = (_polygon.EnvelopeInternal, new IndexedPointInAreaLocator(_polygon));
    }

    public double SquareMetres => _polygon.Area;

    public bool IsSimple => _polygon.IsValid && _polygon.Area >= 1;

    public bool IsAnticlockwise => _polygon.Shell.IsCCW;

    public bool Covers(Spot spot) => Covers(_projection.Of(spot));

    public bool Covers(Coordinate point) => _extent.Contains(point) && _locator.Locate(point) != Side.Exterior;

    /// <summary>Zero inside.</summary>
    public double MetresFrom(Spot spot) => _polygon.Distance(new Point(_projection.Of(spot)));

    /// <summary>How much of a straight leg lies inside, to within a few metres.</summary>
    public double MetresAlong(Spot from, Spot to)
    {
        const double StepMetres = 5;
        var leg = new LineSegment(_projection.Of(from), _projection.Of(to));
        if (!_extent.Intersects(leg.P0, leg.P1))
        {
            return 0;
        }

        var steps = (int)Math.Max(1, Math.Ceiling(leg.Length / StepMetres));
        return leg.Length * Enumerable.Range(0, steps).Count(step => Covers(leg.PointAlong((step + 0.5) / steps))) / steps;
    }
}
