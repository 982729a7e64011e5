using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Intake;
using Ng911.Lost.Review;
using Ng911.Platform;
using Ng911.Platform.Storage;

namespace Ng911.Lost.Layers;

/// <summary>What an import did, or would do.</summary>
/// <param name="Layers">Each with whether it replaces one of its name.</param>
internal sealed record ImportOutcome(IReadOnlyList<(string Name, bool IsReplacement)> Layers, IReadOnlyList<Rerouting> Changes);

/// <summary>An operator's work on a server's layers. It goes through the store, whether or not the server is running.</summary>
/// <remarks>Each method throws <see cref="InputException"/> if it cannot be done, and then has changed nothing.</remarks>
internal sealed class Librarian(LostService service, TimeProvider time) : IDisposable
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
            var current = await Library.PreviewAsync(kind => kind == LayerKind.Boundaries, cancellation);
            var stored = (await ListAsync(cancellation)).InUse.Union(current.Select(layer => layer.Version)).ToList();
            foreach (var layer in sources.Layers)
            {
                var unclaimed = current.Where(old => !sources.Layers.Any(other => other.Name == old.Version.Name));
                layer.Name = NameFor(layer, stored, name is null ? unclaimed : []);
            }

            var kept = current.Where(old => !sources.Layers.Any(layer => layer.Name == old.Version.Name));
            var changes = Rerouting.Between(
                [.. current.SelectMany(layer => layer.Boundaries)],
                [.. kept.SelectMany(layer => layer.Boundaries), .. sources.Layers.SelectMany(layer => layer.Boundaries)],
                time.GetUtcNow()).ToList();
            if (isDryRun)
            {
                // Reading the civic layers finds their faults.
                _ = sources.Layers.Sum(layer => layer.Places().LongCount());
            }
            else
            {
                await ChangeAsync(change => change.ImportAsync(sources.Layers, []), cancellation);
            }

            return new ImportOutcome(
                [.. sources.Layers.Select(layer => (layer.Name, stored.Exists(old => old.Name == layer.Name)))], changes);
        });

    /// <summary>Undoes the latest import, or the latest of one layer.</summary>
    /// <returns>The versions that were withdrawn.</returns>
    public Task<List<LayerVersion>> RollBackAsync(string? layer, CancellationToken cancellation) => Guarded(async () =>
    {
        List<LayerVersion> withdrawn = [];
        await ChangeAsync(
            async change =>
            {
                var history = (await change.ReadCatalogueAsync()).History;
                withdrawn =
                    layer is null ? [.. history.Where(version => version.Import == history[0].Import)] : [Named(layer, history)];
                await change.DeleteAsync(
                    withdrawn.Count > 0 ? withdrawn : throw new InputException("Nothing has been imported."));
            },
            cancellation);
        return withdrawn;
    });

    /// <summary>Takes a layer out of use, in a way that can be rolled back.</summary>
    public Task<bool> RemoveAsync(string layer, CancellationToken cancellation) => Guarded(async () =>
    {
        await ChangeAsync(async change =>
            await change.ImportAsync([], [Named(layer, [.. (await change.ReadCatalogueAsync()).InUse]).Name]), cancellation);
        return true;
    });

    public Task<Catalogue> ListAsync(CancellationToken cancellation) =>
        Guarded(() => Library.Store.ReadCatalogueAsync(cancellation));

    /// <summary>One layer, or else all the service boundaries.</summary>
    public Task<List<Layer>> ReadAsync(string? layer, CancellationToken cancellation) => Guarded(async () =>
    {
        var layers = await Library.PreviewAsync(kind => layer is not null || kind == LayerKind.Boundaries, cancellation);
        return layer is null ? layers : layers.FindAll(each =>
            each.Version == Named(layer, [.. layers.Select(all => all.Version)]));
    });

    public void Dispose() => _store.Dispose();

    private static LayerVersion Named(string layer, IReadOnlyList<LayerVersion> versions) =>
        versions.FirstOrDefault(version => version.Name.Equals(layer, StringComparison.OrdinalIgnoreCase))
        ?? throw new InputException(
            $"No layer is named {layer}; there are: {string.Join(", ", versions.Select(version => version.Name).Distinct())}.");

    private static string NameFor(SourceLayer layer, List<LayerVersion> stored, IEnumerable<Layer> replaceable) =>
        stored.Find(old => old.Name == layer.Name) switch
        {
            _ when layer is { Kind: LayerKind.Boundaries, Boundaries: [] } =>
                throw new InputException($"{layer.Origin}: no feature has a polygon; give a boundary layer."),
            { } old when old.Kind != layer.Kind => throw new InputException(
                $"{layer.Origin} holds {layer.Kind}, and the layer {old.Name} holds {old.Kind}; give it a name with --layer."),

            // Next year's file seldom has this year's name, and two editions of one map must not both be in use.
            null => replaceable.FirstOrDefault(old => AreEditions(old.Boundaries, layer.Boundaries))?.Version.Name ?? layer.Name,
            _ => layer.Name,
        };

    // The same services at the same time, over mostly the same ground. A campus inside a county is not an edition of it.
    private static bool AreEditions(IReadOnlyList<Boundary> one, IReadOnlyList<Boundary> other)
    {
        static Geometry GroundOf(IReadOnlyList<Boundary> boundaries) =>
            Outline.Union([.. boundaries.Select(boundary => boundary.Area)]);
        static HashSet<string> ServicesOf(IReadOnlyList<Boundary> boundaries) =>
            [.. boundaries.Select(boundary => boundary.Service)];
        if (!ServicesOf(one).SetEquals(ServicesOf(other))
            || other.All(boundary => boundary.Period.Expire != DateTimeOffset.MaxValue))
        {
            return false;
        }

        var (first, second) = (GroundOf(one), GroundOf(other));
        return Outline.Shared(first, second).Area > 0.9 * Math.Max(first.Area, second.Area);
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

    // The listed files go first, or the next start would put them over what is imported now.
    private async Task ChangeAsync(Func<LayerChange, Task> work, CancellationToken cancellation)
    {
        await using var change = await Library.Store.BeginAsync(time.GetUtcNow(), cancellation);
        async Task<bool> HasBoundariesAsync() =>
            (await change.ReadCatalogueAsync()).InUse.Any(version => version is { Kind: LayerKind.Boundaries, Records: > 0 });
        await Library.ImportListedAsync(change);
        var hadBoundaries = await HasBoundariesAsync();
        await work(change);
        if (hadBoundaries && !await HasBoundariesAsync())
        {
            throw new InputException("That would leave no service boundaries; import others first.");
        }

        await change.CommitAsync(cancellation);
    }
}
