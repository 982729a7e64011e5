using Ng911.Location;
using static System.Math;

namespace Ng911.Rescue.Beacons.Tracking;

/// <summary>
/// The Kalman filter's state for one candidate position. As in §3.3, errors north and east are equal and independent, so the
/// covariance is one number and the gain is the same on both axes.
/// </summary>
/// <param name="Variance">Square kilometres, on each axis.</param>
/// <param name="Weight">The chance that this candidate is the true one.</param>
internal sealed record Estimate(Position Position, double Variance, double Weight = 1)
{
    // About a knot, as a raft drifts. It also keeps many passes from claiming an accuracy that Table 11 did not find.
    private const double DriftKmPerHour = 2;

    /// <summary>The Rayleigh distribution of §3.3, at 95%.</summary>
    public double RadiusKm => Sqrt(-2 * Log(0.05) * Variance);

    /// <summary>The variance at which half of all radial errors exceed the median.</summary>
    public static double VarianceOf(double medianKm) => medianKm * medianKm / (2 * Log(2));

    public double KmTo(Estimate other) => Position.MetresTo(other.Position) / 1000;

    public Estimate Predict(TimeSpan elapsed) => this with { Variance = Variance + Pow(DriftKmPerHour * elapsed.TotalHours, 2) };

    public Estimate Update(Estimate measured)
    {
        var spread = Variance + measured.Variance;
        var gain = Variance / spread;

        // A Cauchy density, not a normal one: §4.2 found long tails, and one wild pass must not decide the side.
        var likelihood = Pow(1 + (Pow(KmTo(measured), 2) / spread), -1.5) / spread;
        return new Estimate(Toward(measured.Position, gain), (1 - gain) * Variance, Weight * measured.Weight * likelihood);
    }

    // Through the Earth's centre, so that the poles and the 180th meridian are like anywhere else.
    private Position Toward(Position other, double share)
    {
        var (from, to) = (Direction(Position), Direction(other));
        var (x, y, z) = (double.Lerp(from.X, to.X, share), double.Lerp(from.Y, to.Y, share), double.Lerp(from.Z, to.Z, share));
        return new Position(double.RadiansToDegrees(Atan2(z, double.Hypot(x, y))), double.RadiansToDegrees(Atan2(y, x)));
    }

    private static (double X, double Y, double Z) Direction(Position position)
    {
        var (north, east) = (double.DegreesToRadians(position.Latitude), double.DegreesToRadians(position.Longitude));
        return (Cos(north) * Cos(east), Cos(north) * Sin(east), Sin(north));
    }
}
