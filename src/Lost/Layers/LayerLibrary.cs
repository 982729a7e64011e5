using Ng911.Lost.Intake;
using Ng911.Platform;

namespace Ng911.Lost.Layers;

/// <summary>
/// One server's layers: those in its store, and the files that its settings list. A listed file counts when it has changed since
/// it was last imported, so a later import or rollback outlasts a restart.
/// </summary>
internal sealed class LayerLibrary(LayerStore store, IReadOnlyList<ListedFile> listed, Action<Remark> report)
{
    public LayerStore Store => store;

    /// <summary>The layers as they would be after a start, without writing anything.</summary>
    /// <exception cref="InputException">A listed file cannot be used.</exception>
    public async Task<List<Layer>> PreviewAsync(Func<LayerKind, bool> isWanted, CancellationToken cancellation)
    {
        var catalogue = await store.ReadCatalogueAsync(cancellation);
        using var pending = Open(Changed(catalogue));
        List<Layer> layers = [.. pending.Layers.Where(layer => isWanted(layer.Kind)).Select(layer => layer.Load())];
        var replaced = Outdated(catalogue, pending).Concat(pending.Layers.Select(layer => layer.Name)).ToHashSet();
        foreach (var version in catalogue.InUse.Where(version => isWanted(version.Kind) && !replaced.Contains(version.Name)))
        {
            layers.Add(await store.LoadAsync(version, cancellation));
        }

        return layers;
    }

    /// <summary>The listed files alone.</summary>
    /// <exception cref="InputException">One cannot be used.</exception>
    public List<Layer> ReadListed()
    {
        using var all = Open(listed);
        return [.. all.Layers.Select(layer => layer.Load())];
    }

    public bool IsUpToDate(Catalogue catalogue) => !Changed(catalogue).Any() && catalogue.Digests.Count == listed.Count;

    /// <summary>Imports the listed files that have changed, and removes the layers of those that are no longer listed.</summary>
    /// <exception cref="InputException">One cannot be used.</exception>
    public async Task ImportListedAsync(LayerChange change)
    {
        if (await change.ReadCatalogueAsync() is var catalogue && !IsUpToDate(catalogue))
        {
            using var pending = Open(Changed(catalogue));
            await change.ImportAsync(pending.Layers, Outdated(catalogue, pending));
            await change.RecordAsync(listed);
        }
    }

    private IEnumerable<ListedFile> Changed(Catalogue catalogue) =>
        listed.Where(file => catalogue.Digests.GetValueOrDefault(file.Name) != file.Digest);

    private IEnumerable<string> Outdated(Catalogue catalogue, Sources pending)
    {
        var unchanged = listed.Except(Changed(catalogue)).Select(file => file.Name).ToHashSet();
        return catalogue.InUse.Where(version => version.ListedAs is { } file && !unchanged.Contains(file))
            .Select(version => version.Name)
            .Except(pending.Layers.Select(layer => layer.Name));
    }

    private Sources Open(IEnumerable<ListedFile> files) =>
        Sources.Open(files, new IntakeOptions { Report = report, AreListed = true });
}
