using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.Review;

/// <summary>An area whose calls would go elsewhere. A null boundary means that none covers it.</summary>
internal sealed record Rerouting(string Service, Boundary? Before, Boundary? After, Patch Patch, DateTimeOffset? From)
{
    /// <summary>Compares two sets of boundaries, now and whenever one that differs begins or ends.</summary>
    public static IEnumerable<Rerouting> Between(
        IReadOnlyList<Boundary> before, IReadOnlyList<Boundary> after, DateTimeOffset now)
    {
        static object Content(Boundary boundary) => (Digest.Of(boundary.Area), boundary.Destination, boundary.Period);
        List<Boundary> differing =
            [.. before.ExceptBy(after.Select(Content), Content), .. after.ExceptBy(before.Select(Content), Content)];
        var moments = differing.SelectMany(boundary => new[] { boundary.Period.Effective, boundary.Period.Expire })
            .Where(moment => moment > now && moment < DateTimeOffset.MaxValue)
            .Distinct().Order().Prepend(now);
        var changes =
            from moment in moments
            from service in differing.GroupBy(boundary => boundary.Group).OrderBy(same => same.Key, StringComparer.Ordinal)
            let lineage = ServiceTree.Lineage(service.Key).ToArray()
            let maps = (Old: new ServiceMap(lineage, before, moment), New: new ServiceMap(lineage, after, moment))
            from change in Compare(maps.Old, maps.New, service)
            select new Rerouting(service.Key, change.Before, change.After, change.Patch, moment == now ? null : moment);
        return changes.DistinctBy(change => (change.Service, change.Before, change.After));
    }

    public override string ToString()
    {
        static string Name(Boundary? boundary) =>
            boundary is null ? "nobody" : boundary.DisplayName is { } name ? $"{name} ({boundary.Uri})" : boundary.Uri;
        return $"{Service}: {Patch} goes from {Name(Before)} to {Name(After)}{(From is null ? "" : $", from {From:u}")}.";
    }

    private static IEnumerable<(Boundary? Before, Boundary? After, Patch Patch)> Compare(
        ServiceMap old, ServiceMap @new, IEnumerable<Boundary> differing)
    {
        IEnumerable<Territory> Affected(ServiceMap map) =>
            differing.SelectMany(boundary => map.Near(boundary.Extent)).Distinct().OrderBy(territory => territory.Rank);
        static Geometry Unclaimed(Territory territory, ServiceMap other) => other.Near(territory.Boundary.Extent)
            .Select(rival => rival.Boundary.Area)
            .Aggregate(territory.Ground, Outline.Without);

        (Boundary? Before, Boundary? After, Geometry Ground)[] changes =
        [
            .. from was in Affected(old)
               from now in @new.Near(was.Boundary.Extent).OrderBy(territory => territory.Rank)
               where now.Boundary.Uri != was.Boundary.Uri
               select (was.Boundary, now.Boundary, Outline.Shared(was.Ground, now.Ground)),
            .. Affected(old).Select(was => (was.Boundary, (Boundary?)null, Unclaimed(was, @new))),
            .. Affected(@new).Select(now => ((Boundary?)null, now.Boundary, Unclaimed(now, old))),
        ];
        return from change in changes
               let patch = Patch.Of(change.Ground)
               where patch is not null
               select (change.Before, change.After, patch);
    }
}
