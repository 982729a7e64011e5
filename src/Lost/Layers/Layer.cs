using NetTopologySuite.Geometries;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Intake;

namespace Ng911.Lost.Layers;

/// <summary>One import of one layer.</summary>
/// <param name="Id">Zero if the layer was read from a file and is not in the store.</param>
/// <param name="Import">Counts up, and is the same for layers imported together.</param>
/// <param name="ListedAs">The file of the <c>Boundaries</c> setting that it came from, if it did.</param>
internal sealed record LayerVersion(
    long Id, string Name, long Import, LayerKind Kind, long Records, string Origin, string? ListedAs, DateTimeOffset ImportedAt)
{
    /// <summary>Whether the layer had an earlier version, which may no longer be kept.</summary>
    public bool HasPredecessor { get; init; }

    /// <summary>Of a stored civic layer, if it was recorded.</summary>
    public Envelope? Extent { get; init; }
}

/// <summary>A layer in memory.</summary>
internal sealed record Layer(LayerVersion Version, IReadOnlyList<Boundary> Boundaries, Gazetteer Places)
{
    /// <summary>Reads a file's layer into memory, without storing it.</summary>
    public static Layer Load(SourceLayer source)
    {
        var places = new Gazetteer(source.Places());
        var records = source.Boundaries.Count + places.All.Count();
        var version = new LayerVersion(0, source.Name, 0, source.Kind, records, source.Origin, source.ListedAs, source.Saved);
        return new Layer(version, source.Boundaries, places);
    }
}
