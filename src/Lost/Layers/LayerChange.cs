using System.Data.Common;
using Dapper;
using NetTopologySuite.Geometries;
using Ng911.Lost.Intake;
using Ng911.Platform;
using Ng911.Platform.Storage;

namespace Ng911.Lost.Layers;

/// <summary>
/// Changes to the stored layers, made in one transaction and by one process at a time. Unless committed, none is made.
/// </summary>
internal sealed class LayerChange : IAsyncDisposable
{
    // The one in use and two to roll back to.
    private const int VersionsKept = 3;

    private readonly DbConnection _connection;
    private readonly DbTransaction _transaction;
    private readonly DateTimeOffset _now;

    private LayerChange(DbConnection connection, DbTransaction transaction, DateTimeOffset now) =>
        (_connection, _transaction, _now) = (connection, transaction, now);

    public DateTimeOffset Now => _now;

    public static async Task<LayerChange> BeginAsync(Store store, DateTimeOffset now, CancellationToken cancellation)
    {
        var connection = await store.OpenAsync(cancellation);
        try
        {
            // SQLite's transaction takes the file's write lock by itself.
            var change = new LayerChange(connection, await connection.BeginTransactionAsync(cancellation), now);
            if (store.IsShared)
            {
                await change.ExecuteAsync("LOCK TABLE layer_versions IN EXCLUSIVE MODE", null, cancellation);
            }

            return change;
        }
        catch
        {
            await connection.DisposeAsync();
            throw;
        }
    }

    public Task<Catalogue> ReadCatalogueAsync() => Catalogue.ReadAsync(_connection, _transaction, CancellationToken.None);

    public async Task<bool> HasBoundariesInForceAsync()
    {
        const string Sql = """
            SELECT count(*) FROM boundaries
            WHERE version = @Id AND (effective IS NULL OR effective <= @At) AND (expire IS NULL OR expire > @At)
            """;
        foreach (var version in (await ReadCatalogueAsync()).InUse)
        {
            var values = new { version.Id, At = _now.ToUnixTimeMilliseconds() };
            if (await _connection.ExecuteScalarAsync<long>(Sql, values, _transaction) > 0)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Puts the layers into use and takes those named out of it, as one import that one rollback undoes.</summary>
    /// <exception cref="InputException">A layer has a feature that cannot be used.</exception>
    public async Task ImportAsync(IEnumerable<SourceLayer> layers, IEnumerable<string> removed)
    {
        var import = (await ReadCatalogueAsync()).History.Select(version => version.Import).FirstOrDefault() + 1;
        foreach (var layer in layers)
        {
            // Instances know a version by its id, so one that was rolled back must never come again.
            var id = Random.Shared.NextInt64(1, long.MaxValue);
            var records = layer.Kind == LayerKind.Boundaries
                ? Rows.Insert(_transaction, "boundaries", BoundaryRows.Columns, layer.Boundaries.Select((each, ordinal) =>
                    BoundaryRows.Write(id, ordinal, each)))
                : Rows.Insert(
                    _transaction, "places", PlaceRows.Columns, layer.Places().Select(each => PlaceRows.Write(id, each)));
            var version = new LayerVersion(id, layer.Name, import, layer.Kind, records, layer.Origin, layer.ListedAs, _now);
            await AddAsync(version with { Extent = layer.PlacesExtent });
        }

        foreach (var name in removed)
        {
            await AddAsync(
                new LayerVersion(Random.Shared.NextInt64(1, long.MaxValue), name, import, LayerKind.Removed, 0, "", null, _now));
        }

        var history = (await ReadCatalogueAsync()).History;
        await DeleteAsync(history.GroupBy(version => version.Name).SelectMany(versions => versions.Skip(VersionsKept)));
    }

    public async Task DeleteAsync(IEnumerable<LayerVersion> versions)
    {
        foreach (var version in versions)
        {
            await ExecuteAsync(
                """
                DELETE FROM boundaries WHERE version = @Id;
                DELETE FROM places WHERE version = @Id;
                DELETE FROM layer_versions WHERE id = @Id
                """,
                new { version.Id });
        }
    }

    public async Task RecordAsync(IEnumerable<ListedFile> files)
    {
        await ExecuteAsync("DELETE FROM listed_files", null);
        await ExecuteAsync("INSERT INTO listed_files (name, digest) VALUES (@Name, @Digest)", files.Select(file =>
            new { file.Name, file.Digest }));
    }

    public async Task CommitAsync(CancellationToken cancellation)
    {
        // Without fresh statistics, the planner may scan a new layer from end to end.
        if (_connection is Npgsql.NpgsqlConnection)
        {
            await ExecuteAsync("ANALYZE boundaries, places", null, cancellation);
        }

        await _transaction.CommitAsync(cancellation);
    }

    public ValueTask DisposeAsync() => _connection.DisposeAsync();

    private Task<int> AddAsync(LayerVersion version) => ExecuteAsync(
        """
        INSERT INTO layer_versions (id, layer, import, kind, records, origin, listed_as, imported_at, extent, has_predecessor)
        VALUES (
            @Id, @Name, @Import, @Kind, @Records, @Origin, @ListedAs, @At, @Extent,
            CASE WHEN EXISTS (SELECT 1 FROM layer_versions WHERE layer = @Name) THEN 1 ELSE 0 END)
        """,
        new
        {
            version.Id,
            version.Name,
            version.Import,
            Kind = $"{version.Kind}",
            version.Records,
            version.Origin,
            version.ListedAs,
            At = _now.ToUnixTimeMilliseconds(),
            Extent = version.Extent is { } extent ? GeometryFactory.Default.ToGeometry(extent).AsText() : null,
        });

    private Task<int> ExecuteAsync(string sql, object? values, CancellationToken cancellation = default) =>
        _connection.ExecuteAsync(
            new CommandDefinition(sql, values, _transaction, commandTimeout: 0, cancellationToken: cancellation));
}
