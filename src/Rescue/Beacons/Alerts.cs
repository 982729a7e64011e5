using Ng911.Rescue.Beacons.Tracking;

namespace Ng911.Rescue.Beacons;

/// <summary>
/// From detections to advice, after McPherson and Slinn, "SARSAT Operational Data Categorization and Accuracy Studies"
/// (DREO Technical Note 85-26). Section and table numbers in this folder are that paper's, unless they begin with A.
/// </summary>
internal static class Alerts
{
    /// <summary>The alerts, most urgent first. Neither the order of the detections nor a repeated one changes them.</summary>
    /// <param name="now">Decides only which alerts are stale: a station's wrong clock must not hide a distress.</param>
    public static IReadOnlyList<Alert> From(IEnumerable<Detection> detections, DateTimeOffset now)
    {
        var curves = detections.Select(Curve.Of)
            .Where(curve => curve.Message is not null || curve.Detection.Position is not null)
            .OrderBy(curve => curve.Detection.Received)
            .ThenBy(curve => curve.Detection.Order)
            .DistinctBy(curve => curve.Key);
        List<Track> tracks = [];
        List<Track> open = [];
        foreach (var cluster in Clustering.Of(curves))
        {
            open.RemoveAll(track => track.IsStaleAt(cluster.Start));
            if (open.MinBy(track => track.Mismatch(cluster)) is { } nearest && double.IsFinite(nearest.Mismatch(cluster)))
            {
                nearest.Merge(cluster);
            }
            else
            {
                tracks.Add(new Track(cluster));
                open.Add(tracks[^1]);
            }
        }

        return
        [
            .. tracks.Select(track => track.AlertAt(now))
                .OrderBy(alert => (alert.IsStale, alert.Advice))
                .ThenByDescending(alert => alert.LastTime),
        ];
    }
}
