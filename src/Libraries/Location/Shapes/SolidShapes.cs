namespace Ng911.Location;

/// <summary>RFC 5491 §5.2.6.</summary>
public sealed record SphereShape(Position Center, double Radius) : Shape
{
    public override Position Center { get; } = Center;

    public override double UncertaintyMetres => Radius;

    public override double? VerticalUncertaintyMetres => Center.Altitude is null ? null : Radius;

    public override bool IsValid => Center.IsValid && AreLengths(Radius);

    internal override Shape Flat => new CircleShape(Center.Flat, Radius);
}

/// <summary>RFC 5491 §5.2.7. Like the other two axes, the vertical one is measured from the centre.</summary>
public sealed record EllipsoidShape(
    Position Center, double SemiMajorAxis, double SemiMinorAxis, double VerticalAxis, double Orientation) : Shape
{
    public override Position Center { get; } = Center;

    public override double UncertaintyMetres => Flat.UncertaintyMetres;

    public override double? VerticalUncertaintyMetres => Center.Altitude is null ? null : VerticalAxis;

    public override bool IsValid => Center.IsValid && Flat.IsValid && AreLengths(VerticalAxis);

    internal override Shape Flat => new EllipseShape(Center.Flat, SemiMajorAxis, SemiMinorAxis, Orientation);
}

/// <summary>RFC 5491 §5.2.8: a polygon with a height, such as one floor of a building.</summary>
public sealed record PrismShape(PolygonShape Base, double Height) : Shape
{
    public override Position Center
    {
        get
        {
            var foot = Base.Center;
            return foot with { Altitude = foot.Altitude + (Height / 2) };
        }
    }

    public override double UncertaintyMetres => Base.UncertaintyMetres;

    public override double? VerticalUncertaintyMetres => Base.HasAltitude ? Math.Abs(Height) / 2 : null;

    public override bool IsValid => Base.IsValid && AreLengths(Math.Abs(Height));

    internal override Shape Flat => Base.Flat;
}
