using System.Numerics;

namespace Ng911.Indoor.Signals;

/// <summary>Integrates samples that arrive at uneven times, and resamples the totals at an even rate to make frames.</summary>
internal sealed class Framer
{
    public const double Gravity = 9.80665;

    // Phones' accelerometers saturate at 16 g an axis or less.
    private const double Greatest = 30 * Gravity;
    private const double LongestInterval = 1;

    // A straight line between samples further apart than this cuts the corners of a step.
    private const double LongestFaithfulInterval = 0.1;

    private readonly OrientationTracker _orientation = new();
    private readonly Smoother _smoother = new();
    private (double Upward, double Magnitude) _acceleration;
    private Tick _totals;
    private double _untilTick;

    /// <summary>The times of the first and the latest sample.</summary>
    public (TimeSpan Start, TimeSpan End)? Span { get; private set; }

    public IReadOnlyList<Frame> Add(MotionSample sample)
    {
        if (sample.Time <= Span?.End || !(sample.Acceleration.Length() < Greatest))
        {
            return [];
        }

        var interval = (sample.Time - Span?.End)?.TotalSeconds ?? 0;
        var seconds = interval > LongestInterval ? Tick.Seconds : interval;
        Span = (Span?.Start ?? sample.Time, sample.Time);

        var before = _totals;
        _totals = Integrate(sample, seconds, missed: interval - seconds);

        List<Frame>? frames = null;
        for (; _untilTick < seconds; _untilTick += Tick.Seconds)
        {
            if (_smoother.Add(before.Toward(_totals, _untilTick / seconds)) is { } frame)
            {
                (frames ??= []).Add(frame);
            }
        }

        _untilTick -= seconds;
        return frames ?? (IReadOnlyList<Frame>)[];
    }

    private Tick Integrate(MotionSample sample, double seconds, double missed)
    {
        _orientation.Follow(sample, seconds);
        var (up, before) = (_orientation.Up, _acceleration);
        _acceleration = (Vector3.Dot(sample.Acceleration, up) - Gravity, sample.Acceleration.Length() - Gravity);
        var unseen = Math.Max(0, seconds + missed - LongestFaithfulInterval);
        var guessed = Math.Min(unseen, LongestInterval) * (Math.Abs(before.Upward) + Math.Abs(_acceleration.Upward)) / 2;
        return new Tick(
            sample.Time.TotalSeconds,
            _totals.Velocity + (seconds * (before.Upward + _acceleration.Upward) / 2),
            _totals.MagnitudeVelocity + (seconds * (before.Magnitude + _acceleration.Magnitude) / 2),
            _totals.Guessed + (guessed * guessed),
            _totals.Missed + missed,
            _orientation.Heading,
            up);
    }
}
