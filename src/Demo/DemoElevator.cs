using System.Numerics;
using Ng911.Caller;
using Ng911.Caller.Recordings;
using Ng911.Indoor;

namespace Ng911.Demo;

/// <summary>
/// Made-up readings of a phone that rides an elevator up three floors at a time, for the real tracker to follow.
/// </summary>
internal static class DemoElevator
{
    private const int Rate = 25;

    public static FloorTrace Trace => new(new Recording([.. Enumerable.Range(0, 100 * Rate).Select(Sample)], []))
    {
        Building = new Building { FloorHeight = 3.5 },
        StartFloor = 1,
    };

    // Each ride speeds up to 1.5 m/s in two seconds, and slows down seven seconds later: 10.5 m.
    private static MotionSample Sample(int index)
    {
        var seconds = (double)index / Rate;
        var lift = (seconds % 20) switch { >= 5 and < 7 => 0.75f, >= 12 and < 14 => -0.75f, _ => 0 };
        return new(TimeSpan.FromSeconds(seconds), new Vector3(0, 0, 9.81f + lift)) { Attitude = Quaternion.Identity };
    }
}
