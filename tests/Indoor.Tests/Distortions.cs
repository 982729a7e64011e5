using System.Numerics;
using Ng911.Indoor.Tests.Simulation;

namespace Ng911.Indoor.Tests;

/// <summary>A recording as another phone might have made it.</summary>
internal static class Distortions
{
    /// <summary>Interpolates at uneven times with no filter, so that going down in rate aliases as a slow sensor would.</summary>
    public static List<MotionSample> Resampled(this IReadOnlyList<MotionSample> samples, double rate, int seed)
    {
        var (random, resampled, index) = (new Random(seed), new List<MotionSample>(), 0);
        for (var time = samples[0].Time; time < samples[^1].Time; time += TimeSpan.FromSeconds(random.Between(0.8, 1.2) / rate))
        {
            while (samples[index + 1].Time <= time)
            {
                index++;
            }

            var (before, after) = (samples[index], samples[index + 1]);
            var share = (float)((time - before.Time) / (after.Time - before.Time));
            var acceleration = Vector3.Lerp(before.Acceleration, after.Acceleration, share);
            resampled.Add(before with { Time = time, Acceleration = acceleration });
        }

        return resampled;
    }

    public static IEnumerable<MotionSample> WithoutAttitude(this IEnumerable<MotionSample> samples) =>
        samples.Select(sample => sample with { Attitude = null });

    /// <summary>Played backwards, accelerations stay and velocities change sign: the same journey the other way.</summary>
    public static IEnumerable<MotionSample> Backwards(this IReadOnlyList<MotionSample> samples) =>
        samples.Reverse().Select(sample => sample with { Time = samples[^1].Time - sample.Time });

    /// <summary>Adds white noise of so many g to each axis, and a fixed bias of the same order.</summary>
    public static List<MotionSample> Noised(this IReadOnlyList<MotionSample> samples, double g, int seed)
    {
        var random = new Random(seed);
        var bias = random.Normal3(9.81 * g);
        return [.. samples.Select(each => each with { Acceleration = each.Acceleration + bias + random.Normal3(9.81 * g) })];
    }
}
