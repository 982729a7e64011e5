using System.Globalization;
using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;
using Ng911.Lost.Simplifying;

namespace Ng911.Lost.Protocol;

/// <summary>Chooses the service boundary that a client is given, and finds it again by its key.</summary>
internal sealed class ServedRegions(LostOptions options, TimeProvider time)
{
    private const double MinCoverage = 0.9;
    private const int MaxAddressesWeighed = 20_000;

    // One at a time, so that the other cores are left to the calls.
    private readonly TaskScheduler _background = new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler;

    /// <summary>The key says where to look as well as what to find, so any instance with the same data can resolve it.</summary>
    public static string KeyOf(ServiceMap map, Territory territory, Region region) =>
        string.Create(CultureInfo.InvariantCulture, $"{region.Fingerprint}-{territory.Rank}-{map.Service}");

    /// <summary>
    /// The simplified region. It is the exact one if the location is outside the simplified one, or that is not ready yet.
    /// </summary>
    public Region? For(Geometry footprint, Territory territory, Atlas atlas) =>
        territory.RegionFor(footprint) is not { } exact ? null
        : exact.SimplifiedIfReady(polygon => Cover(polygon, atlas), _background) is var simple
            && (simple == exact || simple.Holds(footprint)) ? simple
        : exact;

    public Region? Find(string key, Atlas atlas)
    {
        var territory = key.Split('-', 3) is [_, var digits, var service]
            && int.TryParse(digits, CultureInfo.InvariantCulture, out var rank)
            ? atlas.Boundaries.MapFor(service, time.GetUtcNow())?.Territories.ElementAtOrDefault(rank)
            : null;
        return territory?.Regions.Concat(territory.Regions.Select(region => Simplified(region, atlas)))
            .FirstOrDefault(region => key.StartsWith(region.Fingerprint, StringComparison.Ordinal));
    }

    /// <summary>Cuts and simplifies the detailed territories now, rather than while the first call from each waits.</summary>
    public void CutAhead(Atlas atlas)
    {
        var maps = atlas.Boundaries.Services.Select(service => atlas.Boundaries.MapFor(service, time.GetUtcNow())!);
        foreach (var region in maps.SelectMany(map => map.Detailed()).SelectMany(territory => territory.Regions))
        {
            Simplified(region, atlas);
        }
    }

    private static IEnumerable<(Coordinate, double)> AddressesIn(Envelope extent, Atlas atlas)
    {
        // Every instance must sample the same points, in whatever order its store returned them.
        var points = atlas.Gazetteers.SelectMany(layer => layer.Within(extent))
            .Where(record => record.Kind == CivicKind.Address)
            .Select(record => record.Extent.Centre)
            .ToList();
        var stride = (points.Count / MaxAddressesWeighed) + 1;
        foreach (var point in points.Where(point => (long)((point.X + point.Y) * 1e7) % stride == 0))
        {
            yield return (point, 1);
        }
    }

    private Region Simplified(Region region, Atlas atlas) => region.Simplified(polygon => Cover(polygon, atlas));

    private Polygon Cover(Polygon polygon, Atlas atlas) => options.BoundaryPoints == 0
        ? polygon
        : (Polygon)InnerCover.Of(polygon, options.BoundaryPoints, MinCoverage, AddressesIn(polygon.EnvelopeInternal, atlas));
}
