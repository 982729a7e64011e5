using Ng911.Rescue.Operations;
using Ng911.Rescue.Planning;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Api;

/// <summary>An operation as a FeatureCollection (RFC 7946), to be written as JSON.</summary>
internal static class GeoJson
{
    public static object Of(Operation operation, TrailSet trails, SearchPlan plan)
    {
        var landmarks = Landmark.AllOf(operation).Select(landmark =>
            Feature("Point", Pair(landmark.Spot), new { landmark.Kind, landmark.Name, Time = landmark.At }));
        var sectors = plan.Sectors.Select(odds => Feature(
            "Polygon",
            new[] { Ring(odds.Sector.Corners) },
            new { Kind = "sector", odds.Sector.Name, odds.Probability, odds.Coverage, odds.Detection }));
        var tracks = trails.ByTracker.OrderBy(trail => trail.Key, StringComparer.Ordinal).Select(trail => Feature(
            trail.Value.Count == 1 ? "Point" : "LineString",
            trail.Value.Count == 1 ? Pair(trail.Value[0].Spot) : trail.Value.Select(point => Pair(point.Spot)),
            new
            {
                Kind = "trail",
                Name = TrackerId.NameOf(trail.Key, operation),
                Team = operation.FindTeam(operation.TeamOf(trail.Key, trail.Value[^1].At))?.Name,
                Times = trail.Value.Select(point => point.At),
                Sources = trail.Value.Select(point => point.Source),
            }));
        return new { Type = "FeatureCollection", operation.Name, Features = landmarks.Concat(sectors).Concat(tracks) };
    }

    private static object Feature(string type, object coordinates, object properties) =>
        new { Type = "Feature", Geometry = new { type, coordinates }, properties };

    private static double[] Pair(Spot spot) => [spot.Longitude, spot.Latitude];

    // §3.1.6: closed, and anticlockwise.
    private static IEnumerable<double[]> Ring(IReadOnlyList<Spot> corners)
    {
        var ring = corners.Append(corners[0]).Select(Pair);
        return new SectorPolygon(corners).IsAnticlockwise ? ring : ring.Reverse();
    }
}
