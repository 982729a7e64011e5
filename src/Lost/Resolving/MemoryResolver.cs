using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;

namespace Ng911.Lost.Resolving;

/// <summary>Answers from the atlas's own indexes.</summary>
internal sealed class MemoryResolver : IResolver
{
    public ValueTask<IReadOnlyList<Territory?>> AtAsync(Atlas atlas, ServiceMap map, IReadOnlyList<Coordinate> points) =>
        new(points is [var only] ? [map.At(only)] : [.. points.Select(map.At)]);

    public ValueTask<IReadOnlyList<Share>> SharesAsync(Atlas atlas, ServiceMap map, Geometry area) => new(map.SharesOf(area));

    public ValueTask<IReadOnlyList<CivicRecord>> NamedAsync(Atlas atlas, string key, int? number) =>
        new([.. atlas.Gazetteers.SelectMany(layer => layer.Named(key, number))]);

    public ValueTask<IReadOnlyList<CivicRecord>> WithinAsync(Atlas atlas, Envelope window) =>
        new([.. atlas.Gazetteers.SelectMany(layer => layer.Within(window))]);
}
