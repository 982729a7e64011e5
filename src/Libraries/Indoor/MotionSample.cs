using System.Numerics;

namespace Ng911.Indoor;

/// <summary>One reading of a phone's motion sensors. They may come at uneven times, 15 to 100 a second.</summary>
/// <param name="Time">On any clock that never runs back; pressures and anchors use the same one.</param>
/// <param name="Acceleration">In m/s² along the phone's axes, gravity included. A phone lying face up reads +9.8 on Z.</param>
public readonly record struct MotionSample(TimeSpan Time, Vector3 Acceleration)
{
    /// <summary>Turns the phone's axes into a world frame whose Z points up. Null until the phone's sensors settle.</summary>
    public Quaternion? Attitude { get; init; }

    /// <summary>The gyroscope, in radians a second. It is used only where there is no <see cref="Attitude"/>.</summary>
    public Vector3? RotationRate { get; init; }
}
