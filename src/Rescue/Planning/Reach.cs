using Ng911.Rescue.Operations;

namespace Ng911.Rescue.Planning;

/// <summary>
/// How far from the last known position the subject may be. The distance r follows a log-logistic distribution of shape 2, whose
/// share within r is r² / (r² + m²) for a median m. It is cut off at the furthest that they could have gone.
/// </summary>
internal sealed class Reach(Subject subject, DateTimeOffset time)
{
    // No position is known better than this.
    private const double MinMetres = 50;

    private readonly double _median = double.Hypot(subject.MedianMetres, subject.UncertaintyMetres);

    /// <summary>Speed times time, and the position's own uncertainty.</summary>
    public double FurthestMetres { get; } = subject.SeenAt is { } seenAt
        ? Math.Max(MinMetres, subject.UncertaintyMetres) + (subject.SpeedKmh * 1000 * Math.Max(0, (time - seenAt).TotalHours))
        : double.PositiveInfinity;

    /// <summary>The radius that holds a share of the probability.</summary>
    public double MetresHolding(double share)
    {
        var uncut = share / (1 + Math.Pow(_median / FurthestMetres, 2));
        return _median * Math.Sqrt(uncut / (1 - uncut));
    }
}
