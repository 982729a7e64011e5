using System.Collections.Immutable;

namespace Ng911.Rescue.Trails;

/// <summary>The trails of one operation, each in order of time and with at most one point a second. Immutable.</summary>
internal sealed class TrailSet
{
    private static readonly Comparer<TrailPoint> BySecond =
        Comparer<TrailPoint>.Create((one, other) => one.At.ToUnixTimeSeconds().CompareTo(other.At.ToUnixTimeSeconds()));

    private TrailSet(
        ImmutableList<TrailPoint> arrivals, ImmutableDictionary<string, ImmutableSortedSet<TrailPoint>> byTracker) =>
        (Arrivals, ByTracker) = (arrivals, byTracker);

    public static TrailSet Empty { get; } = new([], []);

    /// <summary>In the order that they were accepted, so that a page can ask for those that it lacks.</summary>
    public ImmutableList<TrailPoint> Arrivals { get; }

    public ImmutableDictionary<string, ImmutableSortedSet<TrailPoint>> ByTracker { get; }

    /// <summary>This same set, if the point is a duplicate.</summary>
    public TrailSet With(TrailPoint point)
    {
        var trail = ByTracker.GetValueOrDefault(point.Tracker) ?? ImmutableSortedSet.Create<TrailPoint>(BySecond);
        return trail.Contains(point) ? this : new(Arrivals.Add(point), ByTracker.SetItem(point.Tracker, trail.Add(point)));
    }

    /// <summary>A tracker's last point up to a time.</summary>
    public TrailPoint? Latest(string tracker, DateTimeOffset time)
    {
        if (ByTracker.GetValueOrDefault(tracker) is not { } trail)
        {
            return null;
        }

        var place = trail.IndexOf(trail[0] with { At = time });
        return (place >= 0 ? place : ~place - 1) is >= 0 and var index ? trail[index] : null;
    }
}
