using System.Collections.Concurrent;
using System.Collections.Frozen;

namespace Ng911.Lost.Boundaries;

/// <summary>Every boundary that the server knows, in memory, and the map that answers for a service at a given time.</summary>
internal sealed class BoundaryIndex(IReadOnlyList<Boundary> boundaries)
{
    private readonly ConcurrentDictionary<string, ServiceMap> _maps = new();

    public IReadOnlyList<Boundary> All => boundaries;

    public FrozenSet<string> Services { get; } = boundaries.Select(boundary => boundary.Service).ToFrozenSet();

    /// <summary>Null if there are no boundaries for the service, nor for any that may stand in.</summary>
    public ServiceMap? MapFor(string service, DateTimeOffset now)
    {
        if ((Services.Contains(service) ? service : ServiceTree.Lineage(service).Find(Services.Contains)) is not { } nearest)
        {
            return null;
        }

        if (!_maps.TryGetValue(nearest, out var map) || now < map.Since || now >= map.Until)
        {
            _maps[nearest] = map = new ServiceMap([.. ServiceTree.Lineage(nearest)], boundaries, now);
        }

        return map;
    }
}
