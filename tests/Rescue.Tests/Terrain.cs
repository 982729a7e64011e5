using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Tests;

/// <summary>Places by metres east and north of 45° N, where a degree is 111,132 m by 78,847 m.</summary>
internal static class Terrain
{
    public static readonly DateTimeOffset Noon = new(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);
    public static readonly Spot Origin = new(45, 10);

    public static Spot At(double east, double north) => new(45 + (north / 111_132), 10 + (east / 78_847));

    public static Sector Box(string id, double west, double south, double east, double north) =>
        new(id, id, [At(west, south), At(east, south), At(east, north), At(west, north)]);

    public static TrailPoint Point(string tracker, double seconds, double east, double north) =>
        new(tracker, Noon.AddSeconds(seconds), At(east, north), PointSource.Page);

    /// <summary>A point every 50 m and every minute, eastwards.</summary>
    public static IEnumerable<TrailPoint> Walk(string tracker, double west, double east, double north, int fromMinute = 0) =>
        Enumerable.Range(0, 1 + (int)((east - west) / 50))
            .Select(step => Point(tracker, 60 * (fromMinute + step), west + (50 * step), north));

    public static TrailSet Trails(IEnumerable<TrailPoint> points) =>
        points.Aggregate(TrailSet.Empty, (set, point) => set.With(point));

    public static Operation Operation(Subject subject, params Entry[] entries) => entries
        .Prepend(new Opened("Test", "", subject))
        .Aggregate(new Operation("test"), (state, entry) => state.With(entry.At == default ? entry with { At = Noon } : entry));
}
