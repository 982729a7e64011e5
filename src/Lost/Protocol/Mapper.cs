using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;
using Ng911.Lost.Resolving;

namespace Ng911.Lost.Protocol;

/// <summary>A request's location, resolved: a shape's footprint, or what its address matched.</summary>
internal sealed record ResolvedLocation(Atlas Atlas, DateTimeOffset Now, Geometry? Footprint, CivicMatch? Address);

/// <summary>The territory that a location belongs to.</summary>
/// <param name="Territory">Null if none has the location, or if an address could be in several.</param>
/// <param name="IsLikelyOutside">
/// An address could also be on ground that no boundary covers, or most of a shape is. Measured only if there is a parent to ask.
/// </param>
internal readonly record struct Placement(Territory? Territory, bool IsAmbiguous = false, bool IsLikelyOutside = false);

/// <summary>Finds the territory that a location belongs to.</summary>
internal sealed class Mapper(IResolver resolver, LostOptions options)
{
    // Town and PSAP boundaries are drawn separately, and differ by slivers.
    private const double WholeOfAnArea = 0.99;

    // An overlap is not a sliver if it is this much of the neighbour: a campus is a tiny part of its town, but lies wholly in it.
    private const double MuchOfARival = 0.1;
    private const double SpeckSquareMetres = 100;

    // Just under half, so that rounding does not decide for a circle that is centred on the border.
    private const double MinCovered = 0.499;

    public async ValueTask<ResolvedLocation> LocateAsync(LostRequest request, Atlas atlas, DateTimeOffset now) =>
        request.Shape is { } shape
        ? new(atlas, now, shape.Footprint(), null)
        : new(atlas, now, null, await new AddressMatcher(request.Civic!, atlas, resolver, now).MatchAsync());

    public async ValueTask<Placement> MapAsync(ResolvedLocation where, ServiceMap map)
    {
        switch (where)
        {
            case { Footprint: Point point }:
                return new((await resolver.AtAsync(where.Atlas, map, [point.Coordinate]))[0]);
            case { Footprint: { } area }:
                var shares = await resolver.SharesAsync(where.Atlas, map, area);
                return Share.Winners(shares) is [var most, ..]
                    ? new(most.Territory, IsLikelyOutside: options.Parent is not null && IsMostlyUncovered(area, shares))
                    : default;
            case { Address: { } address }:
                List<Territory?> found =
                    [.. await resolver.AtAsync(
                        where.Atlas, map, [.. address.Points.Select(at => new Coordinate(at.Longitude, at.Latitude))])];
                foreach (var area in address.Areas)
                {
                    found.AddRange(OwnersOf(area, await resolver.SharesAsync(where.Atlas, map, area)));
                }

                return found.DistinctBy(territory => territory?.Boundary.Destination).Count() > 1
                    ? new(null, IsAmbiguous: true, IsLikelyOutside: found.Contains(null))
                    : new(found.MinBy(territory => territory?.Rank));
            default:
                return default;
        }
    }

    public Task<Place?> NearestAsync(Position at, ResolvedLocation where) =>
        NearestAddress.FindAsync(at, where.Atlas, resolver, where.Now);

    private static bool IsMostlyUncovered(Geometry area, IReadOnlyList<Share> shares) =>
        Share.Total(shares) < MinCovered * TrueArea.Of(area);

    // A null stands for an area that no boundary covers. That is tolerated for a lake, but not for most of a town.
    private static List<Territory?> OwnersOf(Geometry area, IReadOnlyList<Share> shares)
    {
        if (Share.Total(shares) <= (1 - WholeOfAnArea) * TrueArea.Of(area))
        {
            return [null];
        }

        var winners = Share.Winners(shares);
        var areSlivers = Share.Total(winners) >= WholeOfAnArea * Share.Total(shares);
        var rivals = shares.Except(winners).Where(rival => !areSlivers || IsMuchOfItsOwn(rival, area));
        List<Territory?> owners = [winners[0].Territory, .. rivals.Select(rival => rival.Territory)];
        return IsMostlyUncovered(area, shares) ? [.. owners, null] : owners;
    }

    // Part by part, because a large neighbour may have an exclave.
    private static bool IsMuchOfItsOwn(Share rival, Geometry area) =>
        Outline.PolygonsOf(rival.Territory.Boundary.Area).Any(part =>
            Math.Max(SpeckSquareMetres, MuchOfARival * TrueArea.Of(part)) is var much
            && rival.SquareMetres.Value >= much && TrueArea.Of(Outline.Shared(part, area)) >= much);
}
