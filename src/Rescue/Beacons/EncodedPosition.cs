using Ng911.Location;

namespace Ng911.Rescue.Beacons;

internal enum PositionQuality
{
    /// <summary>As fine as the protocol allows.</summary>
    Full,

    /// <summary>From the first field alone.</summary>
    Coarse,

    /// <summary>The bits spell a latitude beyond 90° or a longitude beyond 180°, so the beacon is faulty or miscoded.</summary>
    OutOfRange,
}

/// <summary>The position that a beacon took from a navigation receiver, exactly as its message spells it.</summary>
/// <param name="StepSeconds">The size of the grid that it is rounded to, in seconds of arc.</param>
internal sealed record EncodedPosition(double Latitude, double Longitude, PositionQuality Quality, int StepSeconds)
{
    private const double KilometresPerSecondOfArc = 1.852 / 60;

    public double StepKm => StepSeconds * KilometresPerSecondOfArc;

    /// <summary>Null when it is no place on Earth.</summary>
    public Position? Position => Quality == PositionQuality.OutOfRange ? null : new Position(Latitude, Longitude);

    public override string ToString() => new Position(Latitude, Longitude) + Quality switch
    {
        PositionQuality.OutOfRange => " (out of range)",
        PositionQuality.Coarse => $" (coarse, in steps of {StepKm:0} km)",
        _ => $" (in steps of {StepKm:0.#} km)",
    };
}
