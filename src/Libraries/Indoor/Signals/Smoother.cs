using System.Numerics;

namespace Ng911.Indoor.Signals;

/// <summary>Low-pass filters ticks into frames. Its window is centred, so that it delays events without shifting them.</summary>
internal sealed class Smoother
{
    private const int TicksInFrame = 10;

    // A Hann window of two seconds stops everything from a stride's 1 Hz up, and still shows a landing.
    private const int Reach = 20;

    // A band-pass filter: the mean acceleration over 0.2 s, minus the mean over 1 s, keeps about 0.5 to 2 Hz.
    private const int ShortReach = 2;
    private const int LongReach = 10;
    private const int Centre = Reach + LongReach;

    private static readonly double[] Window =
        [.. Enumerable.Range(-Reach, (2 * Reach) + 1).Select(offset => (1 + Math.Cos(Math.PI * offset / Reach)) / (2 * Reach))];

    private readonly List<Tick> _ticks = [];
    private readonly DriftGauge _drift = new();
    private Vector3? _up;

    public Frame? Add(Tick tick)
    {
        _ticks.Add(tick);
        if (_ticks.Count <= 2 * Centre)
        {
            return null;
        }

        var frame = Summarise();
        _ticks.RemoveRange(0, TicksInFrame);
        return frame;
    }

    private Frame Summarise()
    {
        var (velocity, magnitude, heading, power, up) = (0.0, 0.0, 0.0, 0.0, Vector3.Zero);
        for (var index = Centre - Reach; index <= Centre + Reach; index++)
        {
            var (tick, weight) = (_ticks[index], Window[index - Centre + Reach]);
            var step = MeanAcceleration(index, ShortReach) - MeanAcceleration(index, LongReach);
            velocity += weight * tick.Velocity;
            magnitude += weight * tick.MagnitudeVelocity;
            heading += weight * tick.Heading;
            power += weight * step * step;
            up += (float)weight * tick.Up;
        }

        var guessed = _ticks[Centre + (TicksInFrame / 2)].Guessed - _ticks[Centre - (TicksInFrame / 2)].Guessed;
        var tilt = Vector3.Distance(up, _up ?? up);
        _up = up;
        var frame = new Frame
        {
            Time = TimeSpan.FromSeconds(_ticks[Centre].Time),
            Velocity = velocity,
            MagnitudeVelocity = magnitude,
            Bounce = Math.Sqrt(power),
            Heading = heading,
            Tilt = tilt,
            Missed = _ticks[Centre].Missed,
        };
        return frame with { Drift = _drift.Next(frame) + guessed };
    }

    private double MeanAcceleration(int index, int reach) =>
        (_ticks[index + reach].Velocity - _ticks[index - reach].Velocity) / (2 * reach * Tick.Seconds);
}
