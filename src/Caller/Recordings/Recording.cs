using Ng911.Indoor;
using Ng911.Platform;

namespace Ng911.Caller.Recordings;

/// <summary>What a phone's sensors recorded, on one clock.</summary>
public sealed record Recording(IReadOnlyList<MotionSample> Motion, IReadOnlyList<PressureSample> Pressures)
{
    /// <summary>The beacons that the phone passed, on the same clock.</summary>
    public IReadOnlyList<Anchor> Beacons { get; init; } = [];

    /// <summary>Reads a CSV file, or an export of phyphox or Sensor Logger by its folder or its file.</summary>
    /// <exception cref="InputException">It cannot be used; the message names the column or the row.</exception>
    public static Recording Read(string path, Action<string> warn)
    {
        var file = Directory.Exists(path) ? Export.MotionFileIn(path) : path;
        var export = Export.Around(file, warn);
        var motion = MotionFile.Read(new SensorTable(file, warn));
        if (export is not null && MotionFile.LacksGravity(motion))
        {
            motion = export.WithGravity(motion);
        }

        motion = MotionFile.InMetres(motion, file);
        motion = export?.WithGyroscope(motion) ?? motion;
        if (motion.All(sample => sample is { Attitude: null, RotationRate: null }))
        {
            warn($"{file} comes with no attitude or gyroscope, so stairs and escalators are less sure.");
        }

        return new Recording(motion, export?.Pressures() ?? []);
    }

    /// <summary>Plays the whole recording to a new tracker.</summary>
    /// <param name="startFloor">Null for a relative result.</param>
    public FloorTracker Track(Building building, int? startFloor)
    {
        var tracker = new FloorTracker(building);
        if (startFloor is { } floor)
        {
            tracker.Add(new Anchor(Motion[0].Time, AnchorSource.Given, floor));
        }

        foreach (var sample in Motion)
        {
            tracker.Add(sample);
        }

        foreach (var sample in Pressures)
        {
            tracker.Add(sample);
        }

        foreach (var beacon in Beacons)
        {
            tracker.Add(beacon);
        }

        return tracker;
    }
}
