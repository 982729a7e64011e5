using Ng911.Lost.Intake;
using Ng911.Lost.Layers;
using Ng911.Lost.Review;
using Ng911.Platform;
using Ng911.Platform.Storage;

namespace Ng911.Lost;

/// <summary>What an import did, or would do.</summary>
/// <param name="Layers">Each with whether it replaces one of its name.</param>
internal sealed record ImportOutcome(IReadOnlyList<(string Name, bool IsReplacement)> Layers, IReadOnlyList<Rerouting> Changes);

/// <summary>The operator's commands on a server's layers. They work on the store, whether or not the server is running.</summary>
/// <remarks>Each method throws <see cref="InputException"/> if it cannot be done, and then has changed nothing.</remarks>
internal sealed class LayerAdmin(LostService service, TimeProvider time) : IDisposable
{
    private readonly Store _store = new(service);

    private LayerLibrary Library => field ??= service.LibraryOn(_store, _ => { });

    /// <param name="name">What to store a lone file's layer as, in place of the file's name.</param>
    public Task<ImportOutcome> ImportAsync(
        IReadOnlyList<string> paths, string? name, IntakeOptions options, bool isDryRun, CancellationToken cancellation) =>
        Guarded(async () =>
        {
            var files = name is null ? ListedFile.Of(paths) : [new(name.ToLowerInvariant(), paths.Single())];
            using var sources = Sources.Open(files, options);
            var (now, catalogue) = (time.GetUtcNow(), await ListAsync(cancellation));
            var (serving, current) = await BoundariesAsync(catalogue, options.Report, cancellation);

            // An edited listed file that this import overrides never goes into use, so it is the stored layer that is replaced.
            var replaceable = current.ConvertAll(layer => serving.Find(old => old.Version.Name == layer.Version.Name) ?? layer);
            var stored = catalogue.InUse.Union(current.Select(layer => layer.Version)).ToList();
            var names = new LayerNames(stored, replaceable, areChosen: name is not null, now);
            names.Assign(sources.Layers);
            foreach (var layer in sources.Layers)
            {
                EditionBridge.Bridge(replaceable.Find(old => old.Version.Name == layer.Name)?.Boundaries ?? [], layer, now);
            }

            var kept = current.Where(old => !sources.Layers.Any(layer => layer.Name == old.Version.Name));
            var changes = Rerouting.Between(
                [.. serving.SelectMany(layer => layer.Boundaries)],
                [.. kept.SelectMany(layer => layer.Boundaries), .. sources.Layers.SelectMany(layer => layer.Boundaries)],
                now).ToList();
            if (isDryRun)
            {
                // Reading the civic layers finds their faults.
                _ = sources.Layers.Sum(layer => layer.Places().LongCount());
                names.CheckCivic(sources.Layers, options.Report);
            }
            else
            {
                var superseded = catalogue.InUse.Select(old => old.Name).Intersect(sources.Layers.Select(layer => layer.Name));
                await ChangeAsync(
                    async change =>
                    {
                        // The listed files go first, or the next start would put them over what is imported now.
                        await Library.ImportListedAsync(change, [.. superseded]);
                        await change.ImportAsync(sources.Layers, []);
                        names.CheckCivic(sources.Layers, options.Report);
                    },
                    cancellation);
            }

            return new ImportOutcome(
                [.. sources.Layers.Select(layer => (layer.Name, stored.Exists(old => old.Name == layer.Name)))], changes);
        });

    /// <summary>Undoes the latest import, or the latest of one layer. The listed files play no part.</summary>
    /// <returns>The versions that were withdrawn.</returns>
    public Task<List<LayerVersion>> RollBackAsync(string? layer, CancellationToken cancellation) => Guarded(async () =>
    {
        List<LayerVersion> withdrawn = [];
        await ChangeAsync(
            async change =>
            {
                var history = (await change.ReadCatalogueAsync()).History;
                withdrawn = history.Count == 0 ? throw new InputException("Nothing has been imported.")
                    : layer is null ? [.. history.Where(version => version.Import == history[0].Import)]
                    : [Named(layer, history)];
                if (withdrawn.Find(last => last.HasPredecessor && history.Count(kept => kept.Name == last.Name) == 1) is { } end)
                {
                    throw new InputException(
                        $"No earlier version of the layer {end.Name} is kept; import the file that you want, or remove it.");
                }

                await change.DeleteAsync(withdrawn);
            },
            cancellation);
        return withdrawn;
    });

    /// <summary>Takes a layer out of use, in a way that can be rolled back.</summary>
    public Task<bool> RemoveAsync(string layer, CancellationToken cancellation) => Guarded(async () =>
    {
        await ChangeAsync(
            async change =>
            {
                // The listed files go first, or the next start could bring the layer back.
                await Library.ImportListedAsync(change);
                var hadBoundaries = await change.HasBoundariesInForceAsync();
                await change.ImportAsync([], [Named(layer, [.. (await change.ReadCatalogueAsync()).InUse]).Name]);
                await RequireBoundariesAsync(change, hadBoundaries);
            },
            cancellation);
        return true;
    });

    public Task<Catalogue> ListAsync(CancellationToken cancellation) =>
        Guarded(() => Library.Store.ReadCatalogueAsync(cancellation));

    /// <summary>One layer, or else all the service boundaries.</summary>
    public Task<List<Layer>> ReadAsync(string? layer, CancellationToken cancellation) => Guarded(async () =>
    {
        var layers = await Library.PreviewAsync(
            kind => layer is not null || kind == LayerKind.Boundaries, time.GetUtcNow(), cancellation);
        return layer is null ? layers : layers.FindAll(each =>
            each.Version == Named(layer, [.. layers.Select(all => all.Version)]));
    });

    public void Dispose() => _store.Dispose();

    private static LayerVersion Named(string layer, IReadOnlyList<LayerVersion> versions) =>
        versions.FirstOrDefault(version => version.Name.Equals(layer, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"No layer is named {layer}; there are: {string.Join(", ", versions.Select(version => version.Name).Distinct())}.");

    private static async Task RequireBoundariesAsync(LayerChange change, bool hadBoundaries)
    {
        if (hadBoundaries && !await change.HasBoundariesInForceAsync())
        {
            throw new InputException("That would leave no service boundaries in force; import others first.");
        }
    }

    private static async Task<T> Guarded<T>(Func<Task<T>> work)
    {
        try
        {
            return await work();
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            throw new InputException($"The layers cannot be read or written, and nothing was changed: {error.Message}", error);
        }
    }

    // The layers that route calls now, and those that will once the listed files have been imported.
    private async Task<(List<Layer> Serving, List<Layer> Current)> BoundariesAsync(
        Catalogue catalogue, Action<Remark> report, CancellationToken cancellation)
    {
        var stored = await Library.StoredBoundariesAsync(catalogue, cancellation);
        if (Library.IsUpToDate(catalogue))
        {
            return (stored, stored);
        }

        var current = await Library.PreviewAsync(kind => kind == LayerKind.Boundaries, time.GetUtcNow(), cancellation);
        if (catalogue.History.Count == 0)
        {
            return (current, current);
        }

        report(new Remark(
            Flaw.File,
            "The files under Boundaries have changed. Any that this import does not replace go into use first, "
            + "as an import of their own."));
        return (stored, current);
    }

    private async Task ChangeAsync(Func<LayerChange, Task> work, CancellationToken cancellation)
    {
        await using var change = await Library.Store.BeginAsync(time.GetUtcNow(), cancellation);
        var hadBoundaries = await change.HasBoundariesInForceAsync();
        await work(change);
        await RequireBoundariesAsync(change, hadBoundaries);
        await change.CommitAsync(cancellation);
    }
}
