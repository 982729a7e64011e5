using Ng911.Indoor.Classifying;
using Ng911.Indoor.Signals;

namespace Ng911.Indoor.Measuring;

/// <summary>Measures a ride by integrating twice between the two moments when the car is known to be at rest.</summary>
internal static class ElevatorRide
{
    // A car eases in and out more gently than the classifier notices.
    private const int Margin = 2;
    private const double ScaleError = 0.015;

    // Radians. Tilting a phone further changes its bias, so gravity no longer reads as constant over the trip.
    private const double SteadyTilt = 0.3;
    private const double Tremor = 0.02;

    public static Stretch Measure(Move ride, IReadOnlyList<Frame> frames)
    {
        var first = Math.Max(0, ride.First - Margin);
        var trip = frames.Take(first..Math.Min(frames.Count, ride.End + Margin)).ToList();

        // Sideways shaking inflates the magnitude, so it is used only for a rider who stands still.
        var still = trip.All(frame => frame.Stepping < 0.5);
        var velocities = trip.Select(frame => still ? frame.MagnitudeVelocity : frame.Velocity).ToList();

        // Zero velocity at both ends makes gravity, as this phone reads it, the trip's mean acceleration.
        var gravity = ride.IsOver ? (velocities[^1] - velocities[0]) / (trip.Count - 1) : 0;
        var speeds = velocities.Select((velocity, index) => velocity - velocities[0] - (gravity * index)).ToList();
        var steady = ride.IsOver && trip.Sum(frame => Math.Max(0, frame.Tilt - Tremor)) < SteadyTilt;
        var rise = steady ? speeds.Sum() * Frame.Seconds : ride.Rise;

        // A random walk tied down at both ends leaves a quarter of the variance that a free one does.
        var drift = trip.Sum(frame => frame.Drift) * Math.Pow(trip.Count * Frame.Seconds, 2) / (steady ? 12 : 3);
        return new Stretch(Activity.Elevator, frames[ride.First].Time, frames[ride.End - 1].Time)
        {
            Rise = rise,
            Variance = drift + Math.Pow(ScaleError * rise, 2),
            IsOver = ride.IsOver,
            Profile = [.. trip.Zip(speeds, (frame, speed) => (frame.Time, Math.Abs(speed)))],
        };
    }
}
