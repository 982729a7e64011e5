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
    public async Task<List<Layer>> PreviewAsync(
        Func<LayerKind, bool> isWanted, DateTimeOffset now, CancellationToken cancellation)
    {
        var catalogue = await store.ReadCatalogueAsync(cancellation);
        using var pending = Open(Changed(catalogue));
        await BridgeAsync(catalogue, pending, now, cancellation);
        List<Layer> layers = [.. pending.Layers.Where(layer => isWanted(layer.Kind)).Select(Layer.Load)];
        var replaced = Outdated(catalogue, pending).Concat(pending.Layers.Select(layer => layer.Name)).ToHashSet();
        foreach (var version in catalogue.InUse.Where(version => isWanted(version.Kind) && !replaced.Contains(version.Name)))
        {
            layers.Add(await store.LoadAsync(version, cancellation));
        }

        return layers;
    }

    /// <summary>The service boundaries that a running server has, whatever has become of the listed files.</summary>
    public async Task<List<Layer>> StoredBoundariesAsync(Catalogue catalogue, CancellationToken cancellation)
    {
        List<Layer> layers = [];
        foreach (var version in catalogue.InUse.Where(version => version.Kind == LayerKind.Boundaries))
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
        return [.. all.Layers.Select(Layer.Load)];
    }

    public bool IsUpToDate(Catalogue catalogue) => !Changed(catalogue).Any() && catalogue.Digests.Count == listed.Count;

    /// <summary>Imports the listed files that have changed, and removes the layers of those that are no longer listed.</summary>
    /// <param name="superseded">Stored layers to leave alone, because the same change goes on to replace them.</param>
    /// <exception cref="InputException">One cannot be used.</exception>
    public async Task ImportListedAsync(LayerChange change, params IReadOnlyList<string> superseded)
    {
        if (await change.ReadCatalogueAsync() is var catalogue && !IsUpToDate(catalogue))
        {
            using var pending = Open(Changed(catalogue));
            await BridgeAsync(catalogue, pending, change.Now, CancellationToken.None);
            var hadBoundaries = await change.HasBoundariesInForceAsync();
            await change.ImportAsync(
                pending.Layers.Where(layer => !superseded.Contains(layer.Name)), Outdated(catalogue, pending).Except(superseded));
            await change.RecordAsync(listed);
            if (hadBoundaries && pending.Layers.FirstOrDefault(layer => layer.Boundaries.Count > 0) is { } dated
                && !await change.HasBoundariesInForceAsync())
            {
                throw new InputException(
                    $"{dated.Origin} would leave no service boundaries in force; check its Effective and Expire dates.");
            }
        }
    }

    // A listed file replaces the layer of the same name, or an earlier edition whose file is no longer listed.
    private async Task BridgeAsync(Catalogue catalogue, Sources pending, DateTimeOffset now, CancellationToken cancellation)
    {
        var dated = pending.Layers.Where(layer => layer.Boundaries.Any(boundary => !boundary.Period.Includes(now))).ToList();
        var stored = dated.Count == 0 ? [] : await StoredBoundariesAsync(catalogue, cancellation);
        var outdated = Outdated(catalogue, pending).ToHashSet();
        foreach (var layer in dated)
        {
            var present = stored.Find(old => old.Version.Name == layer.Name) ?? stored.Find(old =>
                outdated.Contains(old.Version.Name) && Editions.AreEditions(old.Boundaries, layer.Boundaries, now));
            EditionBridge.Bridge(present?.Boundaries ?? [], layer, now);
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
