namespace Ng911.Indoor.Signals;

/// <summary>Half a second of motion in the world's frame, with the ripple of single steps smoothed away.</summary>
internal readonly record struct Frame
{
    public const double Seconds = 0.5;

    // A standing body sways by less than the first, and even a slow walk bounces by more than the second.
    private const double StandingBounce = 0.25;
    private const double WalkingBounce = 0.55;

    public required TimeSpan Time { get; init; }

    /// <summary>Upward acceleration integrated since the start, in m/s: the true speed, and a drift far larger than it.</summary>
    public required double Velocity { get; init; }

    /// <summary>
    /// The same from the acceleration's magnitude, which does not depend on the phone's estimate of its attitude.
    /// </summary>
    public required double MagnitudeVelocity { get; init; }

    /// <summary>The variance that the velocity's random drift gains in this frame, in (m/s)².</summary>
    public double Drift { get; init; }

    /// <summary>The RMS of upward acceleration between about 0.5 and 2 Hz, in m/s².</summary>
    public required double Bounce { get; init; }

    /// <summary>Degrees turned about the vertical since the start.</summary>
    public required double Heading { get; init; }

    /// <summary>Radians by which the phone was tipped in this frame.</summary>
    public required double Tilt { get; init; }

    /// <summary>Seconds that the sensors have missed since the start.</summary>
    public required double Missed { get; init; }

    /// <summary>From 0 for standing to 1 for walking.</summary>
    public double Stepping => Math.Clamp((Bounce - StandingBounce) / (WalkingBounce - StandingBounce), 0, 1);
}
