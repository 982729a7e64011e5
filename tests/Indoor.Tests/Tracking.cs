namespace Ng911.Indoor.Tests;

internal static class Tracking
{
    public static FloorTracker Follow(IEnumerable<MotionSample> samples, int floor = 1, double? floorHeight = 3.5) =>
        new FloorTracker(new Building { FloorHeight = floorHeight }).From(floor).Follow(samples);

    public static FloorTracker From(this FloorTracker tracker, int floor)
    {
        tracker.Add(new Anchor(TimeSpan.Zero, AnchorSource.Given, floor));
        return tracker;
    }

    public static FloorTracker Follow(this FloorTracker tracker, IEnumerable<MotionSample> samples)
    {
        foreach (var sample in samples)
        {
            tracker.Add(sample);
        }

        return tracker;
    }

    /// <summary>The segments that change height, each as its activity and the floor reached.</summary>
    public static (Activity, int)[] Climbs(this FloorTracker tracker) =>
        [.. tracker.Segments.Where(segment => segment.Rise != 0).Select(segment => (segment.Activity, segment.Floor))];
}
