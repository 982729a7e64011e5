using System.Numerics;
using Ng911.Indoor;
using Ng911.Platform;

namespace Ng911.Caller.Recordings;

/// <summary>The folder that phyphox or Sensor Logger exports, with a file for each sensor.</summary>
internal sealed class Export(string folder, Action<string> warn)
{
    private static readonly string[] MotionFiles =
        ["TotalAcceleration.csv", "Accelerometer.csv", "AccelerometerUncalibrated.csv", "Raw Data.csv"];

    /// <summary>Null for a file that has been renamed, whose neighbours may be of another recording.</summary>
    public static Export? Around(string path, Action<string> warn) =>
        MotionFiles.Contains(Path.GetFileName(path)) ? new Export(Path.GetDirectoryName(path) ?? "", warn) : null;

    public static string MotionFileIn(string folder) =>
        MotionFiles.Select(name => Path.Combine(folder, name)).FirstOrDefault(File.Exists)
        ?? throw new InputException($"{folder} holds none of {string.Join(", ", MotionFiles)}; name the recording's file.");

    public List<MotionSample> WithGravity(List<MotionSample> samples) => Join(
        samples, "Gravity", "m/s^2", (sample, gravity) => sample with { Acceleration = sample.Acceleration + gravity });

    public List<MotionSample> WithGyroscope(List<MotionSample> samples) =>
        Join(samples, "Gyroscope", "rad/s", (sample, rate) => sample with { RotationRate = rate });

    public List<PressureSample> Pressures()
    {
        if ((Open("Barometer") ?? Open("Pressure")) is not { } table)
        {
            return [];
        }

        var column = table.Require("pressure", "Pressure (hPa)", "X (hPa)");
        return table.Read((time, row) => new PressureSample(time, table.Number(row, column)));
    }

    // A sensor that was switched on but that the phone lacks leaves an empty file.
    private SensorTable? Open(string sensor) =>
        new FileInfo(Path.Combine(folder, $"{sensor}.csv")) is { Exists: true, Length: > 0 } file
            ? new SensorTable(Path.Combine(folder, file.Name), warn)
            : null;

    /// <summary>Each sensor keeps its own times, so the other's readings are interpolated at the accelerometer's.</summary>
    private List<MotionSample> Join(
        List<MotionSample> samples, string sensor, string unit, Func<MotionSample, Vector3, MotionSample> add)
    {
        if (Open(sensor) is not { } table)
        {
            return samples;
        }

        var axes = table.Axes(sensor, unit);
        var readings = table.Read((time, row) => (Time: time, Value: table.Vector(row, axes)));
        var index = 0;
        return readings.Count < 2 ? samples : samples.ConvertAll(sample =>
        {
            while (index < readings.Count - 2 && readings[index + 1].Time <= sample.Time)
            {
                index++;
            }

            var (before, after) = (readings[index], readings[index + 1]);
            var share = after.Time > before.Time ? (sample.Time - before.Time) / (after.Time - before.Time) : 0;
            return add(sample, Vector3.Lerp(before.Value, after.Value, (float)Math.Clamp(share, 0, 1)));
        });
    }
}
