using System.Numerics;

namespace Ng911.Indoor.Signals;

/// <summary>Keeps track of which way is up in the phone's axes, and of how far the phone has turned about that line.</summary>
internal sealed class OrientationTracker
{
    // Acceleration averages to gravity over a few steps. A gyroscope holds the line meanwhile, so it can be averaged for longer.
    private const double SettlingSeconds = 1;
    private const double SettlingSecondsWithGyroscope = 4;

    private Vector3 _gravity;
    private Quaternion? _attitude;
    private double _age;

    public Vector3 Up => _gravity.Length() > 0 ? Vector3.Normalize(_gravity) : Vector3.UnitZ;

    /// <summary>In degrees. Only its changes matter, so the compass, which steel stairs deflect, is left out.</summary>
    public double Heading { get; private set; }

    public void Follow(MotionSample sample, double seconds)
    {
        _age += seconds;
        var attitude = sample.Attitude is { } given && given.Length() is > 0.5f and < 2
            ? Quaternion.Normalize(given)
            : (Quaternion?)null;
        if (attitude is { } known)
        {
            Adopt(known);
        }
        else
        {
            Infer(sample, seconds);
        }

        _attitude = attitude;
    }

    private void Adopt(Quaternion attitude)
    {
        _gravity = Vector3.Transform(Vector3.UnitZ * (float)Framer.Gravity, Quaternion.Conjugate(attitude));
        if (_attitude is { } previous)
        {
            // Summing small twists works for a phone upright in a pocket, where yaw as an Euler angle is undefined.
            var turn = attitude * Quaternion.Conjugate(previous);
            Heading += Math.IEEERemainder(double.RadiansToDegrees(2 * Math.Atan2(turn.Z, turn.W)), 360);
        }
    }

    private void Infer(MotionSample sample, double seconds)
    {
        var settling = SettlingSeconds;
        if (sample.RotationRate is { } rate && rate.Length() is > 0 and < 100 and var speed)
        {
            Heading += double.RadiansToDegrees(Vector3.Dot(rate, Up) * seconds);
            _gravity = Vector3.Transform(_gravity, Quaternion.CreateFromAxisAngle(rate / speed, (float)(-speed * seconds)));
            settling = SettlingSecondsWithGyroscope;
        }

        var weight = _age > 0 ? seconds / (Math.Min(settling, _age) + seconds) : 1;
        _gravity = Vector3.Lerp(_gravity, sample.Acceleration, (float)weight);
    }
}
