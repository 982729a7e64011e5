namespace Ng911.Location.Xml;

/// <summary>The readable parts of one shape, in metres and degrees, and the shape that they make.</summary>
/// <param name="kind">The shape's element, such as "Circle".</param>
internal sealed class ShapeParts(string kind)
{
    /// <summary>NaN stands for a measure that is there but cannot be used.</summary>
    public Dictionary<string, double> Measures { get; } = [];

    public List<Position> Positions { get; } = [];

    public List<List<Position>> Holes { get; } = [];

    public bool HasRing => kind is "Polygon" or "Prism";

    /// <summary>Whether vertices may be missing from the outer ring.</summary>
    public bool IsRingBroken { get; set; }

    /// <summary>The first thing that <see cref="Whole"/> needed and did not find.</summary>
    public string? Lack { get; private set; }

    /// <summary>The shape as it was sent, which may not be valid.</summary>
    public Shape Whole() => kind switch
    {
        "Point" => new PointShape(Center()),
        "Circle" => new CircleShape(Center(), Measure("radius")),
        "Sphere" => new SphereShape(Center(), Measure("radius")),
        "Ellipse" => new EllipseShape(Center(), Measure("semiMajorAxis"), Measure("semiMinorAxis"), Measure("orientation")),
        "Ellipsoid" => new EllipsoidShape(
            Center(), Measure("semiMajorAxis"), Measure("semiMinorAxis"), Measure("verticalAxis"), Measure("orientation")),
        "ArcBand" => new ArcBandShape(
            Center(), Measure("innerRadius"), Measure("outerRadius"), Measure("startAngle"), Measure("openingAngle")),
        "Prism" => new PrismShape(Polygon(), Measure("height")),
        _ => Polygon(),
    };

    /// <summary>
    /// When the parts make no valid shape: a simpler shape that contains the intended one or, failing that, a point, which claims
    /// no accuracy. The text tells a call-taker which. Null if no position can be trusted.
    /// </summary>
    public (Shape Shape, string Words)? Remainder()
    {
        if (HasRing)
        {
            return RemainderOfRing();
        }

        if (Positions is not [{ IsValid: true } center])
        {
            return null;
        }

        if (kind == "ArcBand")
        {
            return CircleRound(center, "outerRadius", "innerRadius") is { } reach
                ? (reach, "the whole circle round its tower is given")
                : (new PointShape(center), "the position is its tower's, not the caller's");
        }

        return CircleRound(center, "semiMajorAxis", "semiMinorAxis") is { } circle
            ? (circle, "the circle that holds it is given")
            : (new PointShape(center), "only its centre is given, and the accuracy is unknown");
    }

    private (Shape, string)? RemainderOfRing()
    {
        var outline = new PolygonShape(Positions.Where(vertex => vertex.IsValid));
        if (outline.IsValid && !IsRingBroken && Positions.TrueForAll(vertex => vertex.IsValid))
        {
            return (outline, "only its outline is given");
        }

        // Part of a ring is a smaller area than the one meant, and would claim too much.
        return outline.Vertices.Count == 0
            ? null
            : (new PointShape(outline.Center), "only a position in or beside it is given, and the accuracy is unknown");
    }

    private CircleShape? CircleRound(Position center, string longer, string shorter)
    {
        var circle = new CircleShape(center, Measures.GetValueOrDefault(longer, double.NaN));
        if (!circle.IsValid)
        {
            return null;
        }

        // The sender may have mixed the two up.
        var other = circle with { Radius = Measures.GetValueOrDefault(shorter) };
        return other.IsValid && other.Radius > circle.Radius ? other : circle;
    }

    private Position Center()
    {
        if (Positions.Count != 1)
        {
            Lack ??= "does not have exactly one position";
        }

        return Positions.FirstOrDefault(new Position(double.NaN, double.NaN));
    }

    private PolygonShape Polygon()
    {
        var polygon = new PolygonShape(Positions, Holes);
        if (polygon.Vertices.Count < 3)
        {
            Lack ??= "has fewer than three vertices";
        }

        return polygon;
    }

    private double Measure(string name)
    {
        if (!Measures.ContainsKey(name))
        {
            Lack ??= $"has no {name}";
        }

        return Measures.GetValueOrDefault(name, double.NaN);
    }
}
