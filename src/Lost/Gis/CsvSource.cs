using NetTopologySuite.Geometries;
using Ng911.Platform;
using Ng911.Platform.Files;

namespace Ng911.Lost.Gis;

/// <summary>Reads a spreadsheet's rows as points.</summary>
internal static class CsvSource
{
    public static GisLayer Open(string path, FieldMap map, Action<string> warn)
    {
        var table = Table.Open(path, map.ColumnsFor("Latitude"), warn);
        var (x, y) = (table.IndexOf(map.ColumnsFor("Longitude")), table.IndexOf(map.ColumnsFor("Latitude")));
        if (x < 0)
        {
            throw new InputException(
                $"{path} has the column {table.Columns[y]} but none named {map.ColumnsFor("Longitude")[0]}.");
        }

        var features = table.Rows.Select(row => new GisFeature($"line {row.Line}", FigureOf(row, x, y))
            .With(table.Columns.Select((name, column) => (name, (object?)row[column]))));
        return new GisLayer(Path.GetFileNameWithoutExtension(path), path, table.Columns, table.LineCount, features);
    }

    private static Figure FigureOf(TableRow row, int x, int y) =>
        (row.Number(x, mayBeThousands: false), row.Number(y, mayBeThousands: false)) switch
        {
            (null, null) => new Figure(),
            ({ } east, { } north) => new Figure { Points = { new Coordinate(east, north) } },
            _ => new Figure { Fault = "has only one of its two coordinates." },
        };
}
