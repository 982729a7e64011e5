using System.Numerics;
using Ng911.Indoor.Signals;

namespace Ng911.Indoor.Classifying;

/// <summary>
/// A Kalman filter that separates true vertical speed from the drift of an integrated accelerometer. Its state is the drift minus
/// the integral, the sensor's bias, the speed of the ride, and the speed at which the person climbs.
/// </summary>
internal readonly record struct SpeedFilter(Vector4 State, Matrix4x4 Covariance)
{
    // Phones read gravity up to 2% wrong, and differently on each axis, so tipping one changes its bias.
    private const float BiasError = 0.2f;
    private const double BiasPerRadian = 0.15;
    private const double BiasWander = 0.001;
    private const double BiasPerBounce = 0.01;

    private static readonly Matrix4x4 Step = Matrix4x4.Identity with { M21 = (float)Frame.Seconds };
    private static readonly Matrix4x4 KeepSensor = Diagonal(1, 1, 0, 0);

    public static SpeedFilter AtRest { get; } = new(Vector4.Zero, Diagonal(0.01, BiasError * BiasError, 0, 0));

    public double RideSpeed => State.Z;

    public double ClimbSpeed => State.W;

    public SpeedFilter Predict(Frame previous, Frame frame)
    {
        var bias = Square(BiasWander) + Square(BiasPerRadian * frame.Tilt)
            + Square(BiasPerBounce * (frame.Bounce - previous.Bounce));
        var unseen = Math.Min(1, frame.Missed - previous.Missed);
        return new SpeedFilter(
            Vector4.Transform(State, Step) - (Vector4.UnitX * (float)(frame.Velocity - previous.Velocity)),
            (Matrix4x4.Transpose(Step) * Covariance * Step) + Diagonal(frame.Drift + unseen, bias, 0, 0));
    }

    /// <summary>Forgets the speeds of the last move, and expects these.</summary>
    public SpeedFilter Expect(Speed ride, Speed climb) => new(
        State with { Z = (float)ride.Mean, W = (float)climb.Mean },
        (KeepSensor * Covariance * KeepSensor) + Diagonal(0, 0, Square(ride.Spread), Square(climb.Spread)));

    public SpeedFilter Accelerate(Speed change) =>
        new(State + (Vector4.UnitZ * (float)change.Mean), Covariance + Diagonal(0, 0, Square(change.Spread), 0));

    /// <summary>Allows for a knock that has put the integral out by an unknown amount.</summary>
    public SpeedFilter Jolt(double spread) => this with { Covariance = Covariance + Diagonal(Square(spread), 0, 0, 0) };

    /// <summary>The mean and variance of a weighted sum of the state.</summary>
    public (double Mean, double Variance) Sum(Vector4 weights) =>
        (Vector4.Dot(weights, State), Math.Max(0, Vector4.Dot(weights, Vector4.Transform(weights, Covariance))));

    /// <summary>Learns that a weighted sum of the state is zero. The surprise is the negative log of its likelihood.</summary>
    public (SpeedFilter Filter, double Surprise) ObserveZero(Vector4 weights, double noise)
    {
        var (mean, variance) = Sum(weights);
        var total = variance + noise;
        var link = Vector4.Transform(weights, Covariance);
        var gain = link / (float)total;
        var learnt = Matrix4x4.Create(gain * link.X, gain * link.Y, gain * link.Z, gain * link.W);
        var covariance = Covariance - learnt;

        // Rounding would otherwise make the covariance asymmetric over hours.
        return (
            new SpeedFilter(State - (gain * (float)mean), (covariance + Matrix4x4.Transpose(covariance)) * 0.5f),
            ((mean * mean / total) + Math.Log(total)) / 2);
    }

    private static double Square(double value) => value * value;

    private static Matrix4x4 Diagonal(double drift, double bias, double ride, double climb) =>
        new() { M11 = (float)drift, M22 = (float)bias, M33 = (float)ride, M44 = (float)climb };
}

/// <summary>A normal distribution of vertical speed, in m/s.</summary>
internal readonly record struct Speed(double Mean, double Spread)
{
    public Speed Toward(int direction) => this with { Mean = direction * Mean };
}
