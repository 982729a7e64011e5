namespace Ng911.Indoor.Signals;

/// <summary>
/// Learns how fast the integrated velocity wanders on this phone, carried this way. Sensor noise, errors of tilt, and heel
/// strikes too sharp for the sampling rate all add to it, and a fixed figure would take a rough recording for stairs.
/// </summary>
internal sealed class DriftGauge
{
    // The least that velocity wanders, in m/s in a second, and what each m/s² of bounce adds.
    private const double MinWander = 0.012;
    private const double WanderOfBounce = 0.02;

    // For a random walk under the smoother's window, the median change of slope over two frames is half of one frame's spread.
    // The body's sway, which does not build up, adds about as much again.
    private const double MedianShare = 1;
    private const int Remembered = 80;
    private const int FewestTrusted = 10;

    // In m/s. For a standing person, the velocity's slope changes by more than this only in an elevator.
    private const double GreatestStandingBend = 0.1;

    // Degrees in three frames. Real changes of speed mostly happen at turns, so turns are left out. The median rejects the rest.
    private const double Straight = 20;

    private readonly List<Frame> _recent = [];
    private readonly Queue<double> _standing = [];
    private readonly Queue<double> _walking = [];

    /// <summary>The variance that the drift gains in this frame, in (m/s)².</summary>
    public double Next(Frame frame)
    {
        _recent.Add(frame);
        if (_recent is [var first, var second, var third, _])
        {
            var bend = Math.Abs(frame.Velocity - third.Velocity - (second.Velocity - first.Velocity));
            var bends = (first.Stepping, frame.Stepping) switch
            {
                (0, 0) when bend < GreatestStandingBend => _standing,
                (1, 1) => _walking,
                _ => null,
            };
            if (bends is not null && Math.Abs(frame.Heading - first.Heading) < Straight)
            {
                Remember(bends, bend);
            }

            _recent.RemoveAt(0);
        }

        var least = (MinWander + (WanderOfBounce * frame.Bounce)) * Math.Sqrt(Frame.Seconds);
        return Math.Pow(Math.Max(least, Math.Max(Spread(_standing), frame.Stepping * Spread(_walking))), 2);
    }

    private static void Remember(Queue<double> bends, double bend)
    {
        bends.Enqueue(bend);
        if (bends.Count > Remembered)
        {
            bends.Dequeue();
        }
    }

    private static double Spread(Queue<double> bends) =>
        bends.Count < FewestTrusted ? 0 : bends.Order().ElementAt(bends.Count / 2) / MedianShare;
}
