using System.Data.Common;
using Dapper;
using Ng911.Lost.Civic;
using Ng911.Lost.Intake;
using Ng911.Platform.Storage;

namespace Ng911.Lost.Layers;

/// <summary>Reads the stored layers. A <see cref="LayerChange"/> writes them.</summary>
internal sealed class LayerStore(Store store)
{
    public async Task<Catalogue> ReadCatalogueAsync(CancellationToken cancellation)
    {
        if (!store.Exists)
        {
            return new Catalogue([], new Dictionary<string, string>());
        }

        await using var connection = await store.OpenAsync(cancellation);
        return await Catalogue.ReadAsync(connection, null, cancellation);
    }

    /// <exception cref="IOException">The version was deleted after the catalogue was read.</exception>
    public async Task<Layer> LoadAsync(LayerVersion version, CancellationToken cancellation)
    {
        await using var connection = await store.OpenAsync(cancellation);
        List<T> Read<T>(string sql, Func<DbDataReader, T> read)
        {
            using var rows = (DbDataReader)connection.ExecuteReader(sql, new { version.Id }, commandTimeout: 60);
            List<T> found = [];
            while (rows.Read())
            {
                cancellation.ThrowIfCancellationRequested();
                found.Add(read(rows));
            }

            return found.Count == version.Records ? found : throw new IOException($"{version.Name} changed while it was read.");
        }

        return version.Kind == LayerKind.Boundaries
            ? new Layer(
                version,
                Read(
                    $"SELECT {BoundaryRows.Selection(store.IsShared)} FROM boundaries WHERE version = @Id ORDER BY ordinal",
                    BoundaryRows.Read),
                new Gazetteer([]))
            : new Layer(
                version,
                [],
                new Gazetteer(
                    Read($"SELECT {PlaceRows.Selection(store.IsShared)} FROM places WHERE version = @Id", new PlaceRows().Read)));
    }

    public Task<LayerChange> BeginAsync(DateTimeOffset now, CancellationToken cancellation) =>
        LayerChange.BeginAsync(store, now, cancellation);
}
