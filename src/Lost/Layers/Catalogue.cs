using System.Data.Common;
using Dapper;
using NetTopologySuite.IO;
using Ng911.Lost.Intake;
using Row = (long, string, long, string, long, string, string?, long, long, string?);

namespace Ng911.Lost.Layers;

/// <summary>What the store holds.</summary>
/// <param name="History">Every version that is kept, the newest first.</param>
/// <param name="Digests">Of the listed files, as they were when last imported.</param>
internal sealed record Catalogue(IReadOnlyList<LayerVersion> History, IReadOnlyDictionary<string, string> Digests)
{
    public IEnumerable<LayerVersion> InUse =>
        History.DistinctBy(version => version.Name).Where(version => version.Kind != LayerKind.Removed);

    public static async Task<Catalogue> ReadAsync(
        DbConnection connection, DbTransaction? transaction, CancellationToken cancellation)
    {
        CommandDefinition Command(string sql) => new(sql, transaction: transaction, cancellationToken: cancellation);
        var digests = await connection.QueryAsync<(string, string)>(Command("SELECT name, digest FROM listed_files"));
        var versions = await connection.QueryAsync<Row>(Command(
            """
            SELECT id, layer, import, kind, records, origin, listed_as, imported_at, has_predecessor, extent
            FROM layer_versions ORDER BY import DESC, layer
            """));
        return new Catalogue([.. versions.Select(VersionOf)], digests.ToDictionary());
    }

    private static LayerVersion VersionOf(Row row)
    {
        var (id, name, import, kind, records, origin, listedAs, at, hasPredecessor, extent) = row;
        return new(
            id, name, import, Enum.Parse<LayerKind>(kind), records, origin, listedAs,
            DateTimeOffset.FromUnixTimeMilliseconds(at))
        {
            HasPredecessor = hasPredecessor != 0,
            Extent = extent is null ? null : new WKTReader().Read(extent).EnvelopeInternal,
        };
    }
}
