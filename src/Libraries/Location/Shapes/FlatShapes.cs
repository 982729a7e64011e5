using NetTopologySuite.Geometries;

namespace Ng911.Location;

/// <summary>RFC 5491 §5.2.1: a position whose uncertainty is not known.</summary>
public sealed record PointShape(Position Position) : Shape
{
    public override Position Center => Position;

    public override double UncertaintyMetres => 0;

    public override bool IsValid => Position.IsValid;

    internal override Shape Flat => new PointShape(Position.Flat);

    internal override Geometry? Ground() => null;
}

/// <summary>RFC 5491 §5.2.3.</summary>
public sealed record CircleShape(Position Center, double Radius) : Shape
{
    public override Position Center { get; } = Center;

    public override double UncertaintyMetres => Radius;

    public override bool IsValid => Center.IsValid && AreLengths(Radius);

    internal override Shape Flat => new CircleShape(Center.Flat, Radius);

    internal override Geometry? Ground() =>
        Radius < Outline.FinestMetres ? null : Outline.Fill(Outline.Arc(Center, Radius, 0, 360).SkipLast(1));
}

/// <summary>RFC 5491 §5.2.4. The orientation is the bearing of the semi-major axis.</summary>
public sealed record EllipseShape(Position Center, double SemiMajorAxis, double SemiMinorAxis, double Orientation) : Shape
{
    public override Position Center { get; } = Center;

    public override double UncertaintyMetres => Math.Max(SemiMajorAxis, SemiMinorAxis);

    public override bool IsValid => Center.IsValid && AreLengths(SemiMajorAxis, SemiMinorAxis) && double.IsFinite(Orientation);

    internal override Shape Flat => new EllipseShape(Center.Flat, SemiMajorAxis, SemiMinorAxis, Orientation);

    internal override Geometry? Ground() =>
        Math.Min(SemiMajorAxis, SemiMinorAxis) < Outline.FinestMetres
            ? null
            : Outline.Fill(Outline.Angles(0, 360).SkipLast(1).Select(EdgeAt));

    private Position EdgeAt(double angle)
    {
        var (sin, cos) = Math.SinCos(double.DegreesToRadians(angle));
        var (along, across) = (SemiMajorAxis * cos, SemiMinorAxis * sin);
        var bearing = Orientation + double.RadiansToDegrees(Math.Atan2(across, along));
        return Wgs84.Travel(Center, bearing, double.Hypot(along, across));
    }
}

/// <summary>RFC 5491 §5.2.5: part of a ring round <paramref name="Origin"/>, which is the tower and not the caller.</summary>
public sealed record ArcBandShape(Position Origin, double InnerRadius, double OuterRadius, double StartAngle, double OpeningAngle)
    : Shape
{
    /// <summary>Midway across and along the band. The centroid would not do: that of a wide band lies outside it.</summary>
    public override Position Center =>
        InnerRadius == 0 && OpeningAngle == 360
            ? Origin
            : Wgs84.Travel(Origin, StartAngle + (OpeningAngle / 2), (InnerRadius + OuterRadius) / 2);

    // The farthest points are corners, and the two ends are mirror images.
    public override double UncertaintyMetres => Math.Max(
        Center.MetresTo(Wgs84.Travel(Origin, StartAngle, InnerRadius)),
        Center.MetresTo(Wgs84.Travel(Origin, StartAngle, OuterRadius)));

    public override bool IsValid =>
        Origin.IsValid && AreLengths(InnerRadius, OuterRadius) && InnerRadius <= OuterRadius
        && double.IsFinite(StartAngle) && OpeningAngle is >= 0 and <= 360;

    internal override Shape Flat => this with { Origin = Origin.Flat };

    internal override Geometry? Ground()
    {
        if (OuterRadius - InnerRadius < Outline.FinestMetres || OpeningAngle == 0)
        {
            return null;
        }

        if (OpeningAngle == 360)
        {
            return Outline.Without(Disc(OuterRadius)!, Disc(InnerRadius));
        }

        var outer = Outline.Arc(Origin, OuterRadius, StartAngle, OpeningAngle);
        var inner = InnerRadius < Outline.FinestMetres ? [Origin] : Outline.Arc(Origin, InnerRadius, StartAngle, OpeningAngle);
        return Outline.Fill(outer.Concat(inner.Reverse()));
    }

    private Geometry? Disc(double radius) => new CircleShape(Origin, radius).Ground();
}
