using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;

namespace Ng911.Lost.Resolving;

/// <summary>Searches the layers of an atlas. What is made of the results is the same whichever resolver found them.</summary>
internal interface IResolver
{
    /// <summary>The territory of each point, in their order; null for a point in none.</summary>
    ValueTask<IReadOnlyList<Territory?>> AtAsync(Atlas atlas, ServiceMap map, IReadOnlyList<Coordinate> points);

    ValueTask<IReadOnlyList<Share>> SharesAsync(Atlas atlas, ServiceMap map, Geometry area);

    /// <summary>The records that have the key and, if a number is given, hold it.</summary>
    ValueTask<IReadOnlyList<CivicRecord>> NamedAsync(Atlas atlas, string key, int? number);

    /// <summary>The address points and roads whose extent meets the window.</summary>
    ValueTask<IReadOnlyList<CivicRecord>> WithinAsync(Atlas atlas, Envelope window);
}
