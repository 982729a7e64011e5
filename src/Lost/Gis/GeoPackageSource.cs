using Dapper;
using Microsoft.Data.Sqlite;
using NetTopologySuite.IO;
using Ng911.Platform;

namespace Ng911.Lost.Gis;

/// <summary>Reads the feature tables of an OGC GeoPackage.</summary>
internal static class GeoPackageSource
{
    public static List<GisLayer> Open(string path, string origin) => Guarded(origin, () =>
    {
        using var file = Connect(path);
        var tables = file.Query<(string Name, string Geometry, string? System)>(
            """
            SELECT g.table_name, g.column_name,
                   CASE WHEN s.srs_id <= 0 THEN NULL
                        WHEN s.definition = 'undefined' THEN s.organization || ':' || s.organization_coordsys_id
                        ELSE s.definition END
            FROM gpkg_geometry_columns g LEFT JOIN gpkg_spatial_ref_sys s ON s.srs_id = g.srs_id
            ORDER BY g.table_name
            """);
        List<GisLayer> layers =
        [
            .. from table in tables
               let fields = file.Query<string>("SELECT name FROM pragma_table_info(@Name)", new { table.Name })
               let count = file.ExecuteScalar<long>($"SELECT count(*) FROM {Quoted(table.Name)}")
               let place = $"{origin} ({table.Name})"
               select new GisLayer(table.Name, place, [.. fields], count, Read(path, place, table.Name, table.Geometry))
               {
                   System = table.System,
               },
        ];
        return layers.Count > 0 ? layers : throw new InputException($"{origin} has no feature tables.");
    });

    private static IEnumerable<GisFeature> Read(string path, string origin, string table, string geometry)
    {
        using var file = Connect(path);
        using var rows = Guarded(origin, () => file.ExecuteReader($"SELECT * FROM {Quoted(table)}"));
        string[] names = [.. Enumerable.Range(0, rows.FieldCount).Select(rows.GetName)];
        var column = Array.FindIndex(names, name => name.Equals(geometry, StringComparison.OrdinalIgnoreCase));
        var shapes = new GeoPackageGeoReader();
        for (var number = 1; Guarded(origin, rows.Read); number++)
        {
            yield return new GisFeature(
                $"feature {number}", FigureOf(shapes, column < 0 ? null : rows.GetValue(column) as byte[]))
                .With(names.Select((name, index) => (name, (object?)rows.GetValue(index))));
        }
    }

    private static Figure FigureOf(GeoPackageGeoReader shapes, byte[]? blob)
    {
        try
        {
            return Figure.Of(blob is null ? null : shapes.Read(blob));
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return new Figure
            {
                Fault = "has a geometry that is damaged or curved; straighten curves with: "
                    + "ogr2ogr -nlt CONVERT_TO_LINEAR new.gpkg OLD",
            };
        }
    }

    private static SqliteConnection Connect(string path) =>
        new(new SqliteConnectionStringBuilder
        {
            DataSource = path,
            Mode = SqliteOpenMode.ReadOnly,
            Pooling = false,
        }.ConnectionString);

    private static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    private static T Guarded<T>(string origin, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (SqliteException error)
        {
            throw new InputException($"{origin} is damaged, or is not a GeoPackage: {Printable.Of(error.Message)}", error);
        }
    }
}
