using System.Data.Common;
using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;
using Ng911.Platform.Storage;
using Npgsql;

namespace Ng911.Lost.Resolving;

/// <summary>
/// Answers from PostGIS's indexes, and only from the versions of the layers that the atlas holds, so that an answer and the
/// boundary sent with it agree while an import is on its way.
/// </summary>
internal sealed class PostgisResolver(Store store, TimeSpan limit) : IResolver
{
    // The same choice and order as a ServiceMap's.
    private const string InForce = """
        version = ANY($1) AND service = ANY($2) AND (effective IS NULL OR effective <= $3) AND (expire IS NULL OR expire > $3)
        """;

    // The PSAP layer's names end a lineage, and all take the place of the first. "least" passes over a null.
    private const string Rank = $"""
        least(array_position($2, service), array_position($2, '{ServiceTree.Sos}')),
        square_metres, uri COLLATE "C", id COLLATE "C", ordinal
        """;

    private const string At = $"""
        SELECT point.index, found.version, found.ordinal
        FROM unnest($4) WITH ORDINALITY AS point (wkb, index),
        LATERAL (
            SELECT version, ordinal FROM boundaries
            WHERE {InForce} AND ST_Intersects(shape, ST_GeomFromWKB(point.wkb))
            ORDER BY {Rank} LIMIT 1) AS found
        """;

    // Our edges are straight in degrees, but a geography's are great circles, so they are split into short segments before
    // measuring.
    private const string Shares = $"""
        WITH pieces AS MATERIALIZED (
            SELECT version, ordinal, row_number() OVER (ORDER BY {Rank}) AS rank,
                   ST_CollectionExtract(ST_Intersection(shape, ST_GeomFromWKB($4)), 3) AS piece
            FROM boundaries
            WHERE {InForce} AND ST_Intersects(shape, ST_GeomFromWKB($4)))
        SELECT version, ordinal, ST_Area(ST_Segmentize(coalesce(ST_Difference(piece, taken.ground), piece), $5)::geography)
        FROM pieces,
        LATERAL (
            SELECT ST_Union(above.piece) AS ground FROM pieces AS above
            WHERE above.rank < pieces.rank AND above.piece && pieces.piece) AS taken
        """;

    private static readonly string Places = $"SELECT {PlaceRows.Selection(isPostgis: true)} FROM places WHERE version = ANY($1)";

    public async ValueTask<IReadOnlyList<Territory?>> AtAsync(Atlas atlas, ServiceMap map, IReadOnlyList<Coordinate> points)
    {
        byte[][] spellings =
            [.. points.Select(point =>
                GeometryFactory.Default.CreateMultiPointFromCoords(ServiceMap.Spellings(point)).AsBinary())];
        var territories = new Territory?[points.Count];
        await QueryAsync(atlas, At, [.. Choice(map), spellings], row =>
            territories[row.GetInt64(0) - 1] = map.Stored(row.GetInt64(1), row.GetInt64(2)));
        return territories;
    }

    public async ValueTask<IReadOnlyList<Share>> SharesAsync(Atlas atlas, ServiceMap map, Geometry area)
    {
        var step = Math.Max(1e-7, Outline.PolygonsOf(area).Max(part => part.EnvelopeInternal.MaxExtent) / 100);
        return await QueryAsync(atlas, Shares, [.. Choice(map), area.AsBinary(), step], row =>
            new Share(map.Stored(row.GetInt64(0), row.GetInt64(1)), new Lazy<double>(row.GetDouble(2))));
    }

    public async ValueTask<IReadOnlyList<CivicRecord>> NamedAsync(Atlas atlas, string key, int? number)
    {
        var rows = new PlaceRows();
        return number is { } wanted
            ? (await QueryAsync(atlas, $"{Places} AND key = $2 AND low <= $3 AND high >= $3", [key, (long)wanted], rows.Read))
                .FindAll(record => record.Holds(wanted))
            : await QueryAsync(atlas, $"{Places} AND key = $2", [key], rows.Read);
    }

    public async ValueTask<IReadOnlyList<CivicRecord>> WithinAsync(Atlas atlas, Envelope window) => await QueryAsync(
        atlas,
        $"{Places} AND kind <> {(int)CivicKind.Area} AND shape && ST_MakeEnvelope($2, $3, $4, $5)",
        [window.MinX, window.MinY, window.MaxX, window.MaxY],
        new PlaceRows().Read);

    private static object[] Choice(ServiceMap map) => [map.Lineage, map.MadeAt.ToUnixTimeMilliseconds()];

    private async Task<List<T>> QueryAsync<T>(Atlas atlas, string sql, object[] values, Func<DbDataReader, T> read)
    {
        using var deadline = new CancellationTokenSource(limit);
        await using var connection = (NpgsqlConnection)await store.OpenAsync(deadline.Token);
        await using var batch = new NpgsqlBatch(connection);
        batch.BatchCommands.Add(Command(sql, [atlas.Versions, .. values]));

        // Checks that every version still exists: a rollback deletes one just before this instance notices, and a partial set
        // would misroute.
        batch.BatchCommands.Add(Command("SELECT count(*) FROM layer_versions WHERE id = ANY($1)", [atlas.Versions]));
        await batch.PrepareAsync(deadline.Token);
        await using var rows = await batch.ExecuteReaderAsync(deadline.Token);
        List<T> found = [];
        while (await rows.ReadAsync(deadline.Token))
        {
            found.Add(read(rows));
        }

        await rows.NextResultAsync(deadline.Token);
        await rows.ReadAsync(deadline.Token);
        return rows.GetInt64(0) == atlas.Versions.Length ? found : throw new IOException("A layer has just been rolled back.");
    }

    private static NpgsqlBatchCommand Command(string sql, object[] values)
    {
        var command = new NpgsqlBatchCommand(sql);
        command.Parameters.AddRange(values.Select(value => new NpgsqlParameter { Value = value }).ToArray());
        return command;
    }
}
