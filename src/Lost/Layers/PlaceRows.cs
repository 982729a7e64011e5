using System.Data.Common;
using NetTopologySuite.IO;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Civic;

namespace Ng911.Lost.Layers;

/// <summary>
/// A <see cref="CivicRecord"/> as a row of the table <c>places</c>. The rows that one instance reads share their labels.
/// </summary>
internal sealed class PlaceRows
{
    public static readonly string[] Columns =
    [
        "version", "key", "low", "high", "kind", "labels", "from_number", "to_number", "parity",
        "prefix", "suffix", "building", "unit", "effective", "expire", "shape",
    ];

    private readonly Dictionary<string, Labels> _labels = [];
    private readonly WKBReader _shapes = new();

    // The first four columns are there to be searched.
    public static string Selection(bool isPostgis) => Rows.Selection(Columns[4..], isPostgis);

    public static object?[] Write(long version, CivicRecord record) =>
    [
        version, record.Labels.Key, (long)Math.Min(record.From, record.To), (long)Math.Max(record.From, record.To),
        (long)record.Kind, record.Labels.Text, (long)record.From, (long)record.To, (long)record.Parity,
        record.Prefix, record.Suffix, record.Building, record.Unit,
        record.Period.EffectiveMilliseconds, record.Period.ExpireMilliseconds, record.Shape.AsBinary(),
    ];

    public CivicRecord Read(DbDataReader row)
    {
        var text = row.GetString(1);
        var labels = _labels.GetValueOrDefault(text) ?? (_labels[text] = new Labels(text));
        return new CivicRecord((CivicKind)row.GetInt64(0), labels, _shapes.Read(row.GetFieldValue<byte[]>(11)))
        {
            From = (int)row.GetInt64(2),
            To = (int)row.GetInt64(3),
            Parity = (Parity)row.GetInt64(4),
            Prefix = row.Text(5),
            Suffix = row.Text(6),
            Building = row.Text(7),
            Unit = row.Text(8),
            Period = Period.Of(row.Number(9), row.Number(10)),
        };
    }
}
