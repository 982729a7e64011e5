using System.Numerics;

namespace Ng911.Indoor.Signals;

/// <summary>Running totals at one instant. Unlike raw samples, totals can be resampled without losing what lay between.</summary>
/// <param name="Guessed">The velocity's variance from bridging lost samples.</param>
internal readonly record struct Tick(
    double Time, double Velocity, double MagnitudeVelocity, double Guessed, double Missed, double Heading, Vector3 Up)
{
    public const double Seconds = 0.05;

    public Tick Toward(Tick next, double share) => new(
        double.Lerp(Time, next.Time, share),
        double.Lerp(Velocity, next.Velocity, share),
        double.Lerp(MagnitudeVelocity, next.MagnitudeVelocity, share),
        double.Lerp(Guessed, next.Guessed, share),
        double.Lerp(Missed, next.Missed, share),
        double.Lerp(Heading, next.Heading, share),
        Vector3.Lerp(Up, next.Up, (float)share));
}
