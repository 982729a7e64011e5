using System.Collections.Concurrent;
using System.Collections.Frozen;

namespace Ng911.Lost.Boundaries;

/// <summary>Every boundary that the server knows, in memory, and the layer that answers for a service at a given time.</summary>
internal sealed class BoundaryIndex(IReadOnlyList<Boundary> boundaries)
{
    private readonly ConcurrentDictionary<string, Layer> _layers = new();

    public FrozenSet<string> Services { get; } = boundaries.Select(boundary => boundary.Service).ToFrozenSet();

    /// <summary>Null if there are no boundaries for the service, nor for any more general one.</summary>
    public Layer? LayerFor(string service, DateTimeOffset now)
    {
        if (Lineage(service.ToLowerInvariant()).FirstOrDefault(Services.Contains) is not { } nearest)
        {
            return null;
        }

        if (!_layers.TryGetValue(nearest, out var layer) || now < layer.Since || now >= layer.Until)
        {
            var lineage = Lineage(nearest).ToList();
            layer = new Layer(nearest, [.. boundaries.Where(boundary => lineage.Contains(boundary.Service))], now);
            _layers[nearest] = layer;
        }

        return layer;
    }

    // RFC 5031 §3: dropping the last label gives a more general service, as from sos.fire to sos.
    private static IEnumerable<string> Lineage(string service)
    {
        yield return service;
        while (service.LastIndexOf('.') is var dot && dot > service.LastIndexOf(':'))
        {
            yield return service = service[..dot];
        }
    }
}
