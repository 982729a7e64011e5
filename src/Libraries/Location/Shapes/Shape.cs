using NetTopologySuite.Geometries;
using static System.FormattableString;

namespace Ng911.Location;

/// <summary>One of the shapes of RFC 5491 §5.2. Lengths are in metres, and angles in degrees clockwise from north.</summary>
public abstract record Shape
{
    // A larger shape is useless as a location, and could reach round both poles.
    private const double LongestLength = 5_000_000;

    private protected Shape()
    {
    }

    /// <summary>The one position that stands for the shape. It lies in the shape.</summary>
    public abstract Position Center { get; }

    /// <summary>The radius round <see cref="Center"/>, on the ground, that holds the shape.</summary>
    public abstract double UncertaintyMetres { get; }

    /// <summary>How far a solid reaches above and below <see cref="Center"/>; null for a flat shape.</summary>
    public virtual double? VerticalUncertaintyMetres => null;

    /// <summary>Whether every position, length and angle is in range. Every shape that this library reads is.</summary>
    public abstract bool IsValid { get; }

    /// <summary>The nearest shape of LoST's geodetic-2d profile (RFC 7459 §5.3).</summary>
    internal abstract Shape Flat { get; }

    /// <summary>
    /// The ground that the shape covers, laid out in true metres and given in degrees (X is longitude, Y latitude). It is valid
    /// geometry, cut in two at the antimeridian, and a point if the shape has no area.
    /// </summary>
    /// <exception cref="InvalidOperationException">The shape is not <see cref="IsValid"/>.</exception>
    public Geometry Footprint()
    {
        if (!IsValid)
        {
            throw new InvalidOperationException("A shape with a value out of range has no footprint.");
        }

        return Ground() is { IsEmpty: false } ground ? ground : new Point(Center.Longitude, Center.Latitude);
    }

    public sealed override string ToString()
    {
        if (!IsValid)
        {
            return "invalid position";
        }

        var center = Center;
        var altitude = center.Altitude is { } metres ? Invariant($", altitude {metres:0.#} m") : null;
        return $"{center}{PlusOrMinus(UncertaintyMetres)}{altitude}{PlusOrMinus(VerticalUncertaintyMetres)}";
    }

    /// <summary>The footprint, or null or empty if it has no area.</summary>
    internal virtual Geometry? Ground() => Flat.Ground();

    private protected static bool AreLengths(params ReadOnlySpan<double> lengths)
    {
        foreach (var length in lengths)
        {
            if (length is not (>= 0 and <= LongestLength))
            {
                return false;
            }
        }

        return true;
    }

    // Rounded up, so that the figure never claims more than is known.
    private static string? PlusOrMinus(double? metres) =>
        metres > 0 ? Invariant($" ±{Math.Ceiling(metres.Value):0} m") : null;
}
