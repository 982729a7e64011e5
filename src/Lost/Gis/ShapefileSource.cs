using System.Globalization;
using System.Text;
using NetTopologySuite.IO.Esri;
using NetTopologySuite.IO.Esri.Shapefiles.Readers;
using Ng911.Platform;
using Ng911.Platform.Files;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Lost.Gis;

/// <summary>
/// Reads an Esri Shapefile: shapes in the .shp, fields in the .dbf, their encoding in the .cpg, the system in the .prj.
/// </summary>
internal static class ShapefileSource
{
    /// <summary>The file of the same name with another ending, in any case; null if there is none.</summary>
    public static string? Beside(string path, string ending) => Directory.GetFiles(Path.GetDirectoryName(Path.GetFullPath(path))!)
        .FirstOrDefault(file =>
            Path.GetFileName(file).Equals(Path.GetFileNameWithoutExtension(path) + ending, StringComparison.OrdinalIgnoreCase));

    public static GisLayer Open(string path, string origin)
    {
        string Part(string ending) =>
            Beside(path, ending)
                ?? throw new InputException($"{origin} lacks its {ending} file; a shapefile's parts go together.");

        var (shapes, table) = (Part(".shp"), Part(".dbf"));
        if (!AreWhole(shapes, table))
        {
            throw new InputException($"{origin} is cut off, or is not a shapefile; copy or export it again.");
        }

        var stated = Beside(path, ".cpg") is { } page ? EncodingNamed(UserFile.ReadText(page).Trim()) : null;
        var options = new ShapefileReaderOptions
        {
            Encoding = stated ?? Encoding.Latin1,
            GeometryBuilderMode = GeometryBuilderMode.IgnoreInvalidShapes,
        };
        ShapefileReader Reader() =>
            Guarded(origin, () => Shapefile.OpenRead(File.OpenRead(shapes), File.OpenRead(table), options));

        using var header = Reader();
        string[] fields = [.. header.Fields.Select(field => field.Name)];
        return new GisLayer(
            Path.GetFileNameWithoutExtension(path), origin, fields, header.RecordCount,
            Read(Reader, origin, isEncodingStated: stated is not null))
        {
            System = Beside(path, ".prj") is { } system ? UserFile.ReadText(system) : null,
        };
    }

    private static IEnumerable<GisFeature> Read(Func<ShapefileReader> open, string origin, bool isEncodingStated)
    {
        using var reader = open();
        var isDeleted = false;
        for (var number = 1; Guarded($"{origin}: feature {number}", () => reader.Read(out isDeleted)); number++)
        {
            if (!isDeleted)
            {
                yield return new GisFeature($"feature {number}", ShapefileRings.Regroup(Figure.Of(reader.Geometry)))
                    .With(reader.Fields.Select(field =>
                        (field.Name, field.Value is string text && !isEncodingStated ? Guessed(text) : (object?)field.Value)));
            }
        }
    }

    // The text was read as Latin-1. With no .cpg it is decoded as UTF-8 if that is valid, and otherwise as Windows-1252.
    private static string Guessed(string raw) => Ascii.IsValid(raw) ? raw
        : Encoding.Latin1.GetBytes(raw) is var bytes && System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes)
        : CodePagesEncodingProvider.Instance.GetEncoding(1252)!.GetString(bytes);

    // The library does not report a truncated file, so we check the lengths. The .shp gives its length in 16-bit words. The .dbf
    // gives its count of records, the length of its header and that of a record.
    private static bool AreWhole(string shapes, string table)
    {
        static (byte[] Header, long Length) Start(string path)
        {
            using var file = File.OpenRead(path);
            var header = new byte[32];
            file.ReadAtLeast(header, header.Length, throwOnEndOfStream: false);
            return (header, file.Length);
        }

        var (shp, dbf) = (Start(shapes), Start(table));
        return ReadInt32BigEndian(shp.Header) == 9994
            && 2L * ReadUInt32BigEndian(shp.Header.AsSpan(24)) <= shp.Length
            && ReadUInt16LittleEndian(dbf.Header.AsSpan(8))
                + ((long)ReadUInt32LittleEndian(dbf.Header.AsSpan(4)) * ReadUInt16LittleEndian(
                    dbf.Header.AsSpan(10))) <= dbf.Length;
    }

    // ArcGIS writes "UTF-8", "1252", "ANSI 1252" or "88591".
    private static Encoding? EncodingNamed(string name) =>
        name.StartsWith("UTF", StringComparison.OrdinalIgnoreCase) || name == "65001" ? Encoding.UTF8
        : name is "88591" or "ISO-8859-1" ? Encoding.Latin1
        : ushort.TryParse(name.Split(' ')[^1], CultureInfo.InvariantCulture, out var page)
            ? CodePagesEncodingProvider.Instance.GetEncoding(page)
        : CodePagesEncodingProvider.Instance.GetEncoding(name);

    // The library has no one exception for a damaged file.
    private static T Guarded<T>(string origin, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            throw new InputException($"{origin} is damaged; export it again. {Printable.Of(error.Message)}", error);
        }
    }
}
