using NetTopologySuite.Geometries;

namespace Ng911.Location;

/// <summary>RFC 5491 §5.2.2. An edge is straight in latitude and longitude, and takes the short way round the globe.</summary>
public sealed record PolygonShape : Shape
{
    /// <summary>A ring may repeat its first vertex at the end or not; the repeat is dropped.</summary>
    public PolygonShape(IEnumerable<Position> vertices, IEnumerable<IEnumerable<Position>>? holes = null)
    {
        Vertices = Open(vertices);
        Holes = new ValueList<IReadOnlyList<Position>>((holes ?? []).Select(Open));
    }

    public IReadOnlyList<Position> Vertices { get; }

    /// <summary>Read from other servers' boundaries, but never written: the GeoShape schema has no holes.</summary>
    public IReadOnlyList<IReadOnlyList<Position>> Holes { get; }

    /// <summary>The centroid or, where that falls outside the polygon, a point inside.</summary>
    public override Position Center
    {
        get
        {
            if (!IsValid || Ground() is not { IsEmpty: false } ground)
            {
                return Vertices is [var first, ..] ? first : new Position(double.NaN, double.NaN);
            }

            var centroid = Outline.Unwrap(Vertices).Centroid;
            centroid = new Point(Math.IEEERemainder(centroid.X, 360), centroid.Y);
            var inside = ground.Intersects(centroid) ? centroid : ground.InteriorPoint;
            return new Position(inside.Y, inside.X, HasAltitude ? Vertices.Average(vertex => vertex.Altitude) : null);
        }
    }

    public override double UncertaintyMetres => Vertices.Select(Center.MetresTo).DefaultIfEmpty().Max();

    public override bool IsValid => Rings.All(ring => ring.Count >= 3 && ring.All(vertex => vertex.IsValid));

    internal bool HasAltitude => Rings.All(ring => ring.All(vertex => vertex.Altitude is not null));

    /// <summary>False when a ring crosses itself, so that the footprint is a repair and not what the sender drew.</summary>
    internal bool IsSimple => Rings.All(ring => Outline.Unwrap(ring).IsValid);

    internal override Shape Flat => new PolygonShape(Vertices.Select(vertex => vertex.Flat));

    private IEnumerable<IReadOnlyList<Position>> Rings => Holes.Prepend(Vertices);

    internal override Geometry? Ground() => Holes.Select(Outline.Fill).Aggregate(Outline.Fill(Vertices), Outline.Without);

    private static ValueList<Position> Open(IEnumerable<Position> ring)
    {
        List<Position> vertices = [.. ring];
        while (vertices is [var first, .., var last] && first == last)
        {
            vertices.RemoveAt(vertices.Count - 1);
        }

        return new ValueList<Position>(vertices);
    }
}
