using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;
using Ng911.Lost.Resolving;

namespace Ng911.Lost.Protocol;

/// <summary>What a request's location comes to in the layers: a footprint, or what its address matched.</summary>
internal sealed record Whereabouts(Atlas Atlas, DateTimeOffset Now, Geometry? Footprint, CivicMatch? Address);

/// <summary>Finds the territory that a location belongs to.</summary>
internal sealed class Mapper(IResolver resolver)
{
    // Town and PSAP boundaries are drawn by different hands, and differ by slivers.
    private const double WholeOfAnArea = 0.99;

    public async ValueTask<Whereabouts> LocateAsync(LostRequest request, Atlas atlas, DateTimeOffset now) =>
        request.Shape is { } shape
        ? new(atlas, now, shape.Footprint(), null)
        : new(atlas, now, null, await new AddressMatcher(request.Civic!, atlas, resolver, now).MatchAsync());

    /// <returns>No territory if none has the location, or if an address could be in several.</returns>
    public async ValueTask<(Territory? Territory, bool IsAmbiguous)> MapAsync(Whereabouts where, ServiceMap map)
    {
        switch (where)
        {
            case { Footprint: Point point }:
                return ((await resolver.AtAsync(where.Atlas, map, [point.Coordinate]))[0], false);
            case { Footprint: { } area }:
                var winners = Share.Winners(await resolver.SharesAsync(where.Atlas, map, area));
                return (winners is [var most, ..] ? most.Territory : null, false);
            case { Address: { } address }:
                List<Territory?> found =
                    [.. await resolver.AtAsync(
                        where.Atlas, map, [.. address.Points.Select(at => new Coordinate(at.Longitude, at.Latitude))])];
                foreach (var area in address.Areas)
                {
                    found.AddRange(OwnersOf(area, await resolver.SharesAsync(where.Atlas, map, area)));
                }

                return found.DistinctBy(territory => territory?.Boundary.Destination).Count() > 1
                    ? (null, true)
                    : (found.MinBy(territory => territory?.Rank), false);
            default:
                return (null, false);
        }
    }

    public Task<Location.Place?> NearestAsync(Position at, Whereabouts where) =>
        NearestAddress.FindAsync(at, where.Atlas, resolver, where.Now);

    // A town's lake may be in no boundary at all, but most of the town must be in one.
    private static Territory?[] OwnersOf(Geometry area, IReadOnlyList<Share> shares) => Share.Winners(shares) switch
    {
        [] => [null],
        var winners when Share.Total(winners) >= Math.Max(WholeOfAnArea * Share.Total(shares), TrueArea.Of(area) / 2) =>
            [winners[0].Territory],
        _ when Share.Total(shares) < (1 - WholeOfAnArea) * TrueArea.Of(area) => [null],
        var winners => [winners[0].Territory, null],
    };
}
