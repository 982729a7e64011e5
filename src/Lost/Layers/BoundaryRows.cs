using System.Data.Common;
using NetTopologySuite.IO;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.Layers;

/// <summary>A <see cref="Boundary"/> as a row of the table <c>boundaries</c>.</summary>
internal static class BoundaryRows
{
    public static readonly string[] Columns =
    [
        "version", "ordinal", "id", "service", "uri", "display_name", "service_number", "last_updated", "effective", "expire",
        "square_metres", "shape",
    ];

    public static string Selection(bool isPostgis) => Rows.Selection(Columns, isPostgis);

    public static object?[] Write(long version, long ordinal, Boundary boundary) =>
    [
        version, ordinal, boundary.Id, boundary.Service, boundary.Uri, boundary.DisplayName, boundary.ServiceNumber,
        boundary.LastUpdated.ToUnixTimeMilliseconds(), boundary.Period.EffectiveMilliseconds, boundary.Period.ExpireMilliseconds,
        boundary.SquareMetres, boundary.Area.AsBinary(),
    ];

    public static Boundary Read(DbDataReader row) => new(new WKBReader().Read(row.GetFieldValue<byte[]>(11)))
    {
        Row = (row.GetInt64(0), row.GetInt64(1)),
        Id = row.GetString(2),
        Service = row.GetString(3),
        Uri = row.GetString(4),
        DisplayName = row.Text(5),
        ServiceNumber = row.Text(6),
        LastUpdated = DateTimeOffset.FromUnixTimeMilliseconds(row.GetInt64(7)),
        Period = Period.Of(row.Number(8), row.Number(9)),
        SquareMetres = row.GetInt64(10),
    };
}
