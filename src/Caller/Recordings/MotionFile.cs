using System.Numerics;
using Ng911.Indoor;
using Ng911.Platform;
using Ng911.Platform.Files;

namespace Ng911.Caller.Recordings;

/// <summary>Reads the accelerometer's file, and finds out which unit it is in.</summary>
internal static class MotionFile
{
    private const float Gravity = 9.80665f;

    // A phone asked for 15 readings a second may deliver somewhat fewer.
    private const double LowestRate = 12;
    private const double FewestSeconds = 4;

    private static readonly string[] MatrixColumns = ["m11", "m12", "m13", "m21", "m22", "m23", "m31", "m32", "m33"];

    /// <summary>The samples in the file's own unit and sign.</summary>
    public static List<MotionSample> Read(SensorTable table)
    {
        if (table.IndexOf("Linear Acceleration x (m/s^2)") >= 0 && table.IndexOf("Acceleration x (m/s^2)") < 0)
        {
            throw new InputException(
                $"{table.Path} has no column named Acceleration x (m/s^2), only acceleration without gravity, which cannot "
                + "tell up from sideways; record \"Acceleration with g\".");
        }

        var axes = table.Axes("Acceleration", "m/s^2");
        int[]? matrix = table.IndexOf(MatrixColumns) < 0 ? null : [.. MatrixColumns.Select(name => table.Require(name))];
        var samples = table.Read((time, row) => new MotionSample(time, table.Vector(row, axes))
        {
            Attitude = matrix is null ? null : Attitude(table, row, matrix),
        });

        var seconds = samples.Count == 0 ? 0 : (samples[^1].Time - samples[0].Time).TotalSeconds;
        if (seconds < FewestSeconds)
        {
            throw new InputException(
                $"{table.Path} has {samples.Count} rows over {seconds:0.#} s; a recording needs at least {FewestSeconds} s.");
        }

        var interval = Median(samples.Zip(samples.Skip(1), (one, next) => (next.Time - one.Time).TotalSeconds));
        return interval <= 1 / LowestRate
            ? samples
            : throw new InputException(
                $"{table.Path} has a reading every {interval:0.###} s; record at 15 Hz or more, and give times in seconds.");
    }

    public static bool LacksGravity(List<MotionSample> samples) => SteadyPull(samples) < 0.5;

    /// <summary>Gravity's size shows the unit. Only iOS writes in g, and it uses the opposite sign.</summary>
    public static List<MotionSample> InMetres(List<MotionSample> samples, string path) => SteadyPull(samples) switch
    {
        > 0.8 and < 1.2 => [.. samples.Select(sample => sample with { Acceleration = sample.Acceleration * -Gravity })],
        > 0.8 * Gravity and < 1.2 * Gravity => samples,
        var pull => throw new InputException(
            $"{path}: x, y and z average {pull:0.##}, where gravity would make 1 (g) or 9.8 (m/s²). Record acceleration with "
            + "gravity; from Sensor Logger, give TotalAcceleration.csv, or Accelerometer.csv with Gravity.csv beside it."),
    };

    private static Quaternion? Attitude(SensorTable table, TableRow row, int[] columns)
    {
        var matrix = Matrix4x4.Create(
            new Vector4(table.Vector(row, columns.AsSpan(0)), 0),
            new Vector4(table.Vector(row, columns.AsSpan(3)), 0),
            new Vector4(table.Vector(row, columns.AsSpan(6)), 0),
            Vector4.UnitW);
        return matrix.GetDeterminant() switch
        {
            > 1.5f or < -0.5f => throw row.Fault("m11 to m33 are not a rotation matrix."),

            // All zeros until the phone's sensors settle, and something between where a tool has interpolated.
            < 0.8f => null,
            _ => Quaternion.Normalize(Quaternion.CreateFromRotationMatrix(matrix)),
        };
    }

    // Over a second or so the steps cancel, and what is left is gravity.
    private static double SteadyPull(List<MotionSample> samples) => Median(
        from sample in samples
        group sample.Acceleration by Math.Floor(sample.Time.TotalSeconds) into second
        select (double)second.Aggregate(Vector3.Add).Length() / second.Count());

    private static double Median(IEnumerable<double> values)
    {
        var sorted = values.Order().ToList();
        return sorted[sorted.Count / 2];
    }
}
