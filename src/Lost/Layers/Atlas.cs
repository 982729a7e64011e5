using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Intake;

namespace Ng911.Lost.Layers;

/// <summary>All the layers in use at one moment. It never changes, so a request sees an import wholly or not at all.</summary>
internal sealed class Atlas(IReadOnlyList<Layer> layers)
{
    public IReadOnlyList<Layer> Layers => layers;

    public BoundaryIndex Boundaries { get; } = new([.. layers.SelectMany(layer => layer.Boundaries)]);

    public IReadOnlyList<Gazetteer> Gazetteers { get; } =
        [.. layers.Where(layer => layer.Version.Kind != LayerKind.Boundaries).Select(layer => layer.Places)];

    public long[] Versions { get; } = [.. layers.Select(layer => layer.Version.Id)];

    /// <summary>Whether every layer is in the store, rather than read only from a file.</summary>
    public bool IsStored => !Versions.Contains(0);
}
