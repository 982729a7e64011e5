using System.IO.Compression;
using System.Security.Cryptography;
using Ng911.Platform;

namespace Ng911.Lost.Gis;

/// <summary>Opens a GIS file, whatever its format. An archive is unpacked into a folder that lasts until disposal.</summary>
internal sealed class GisFile : IDisposable
{
    private static readonly string[] ShapefileParts = [".shp", ".dbf", ".shx", ".prj", ".cpg"];
    private static readonly string[] LayerFiles = [".shp", ".gpkg", ".geojson"];

    private readonly List<GisLayer> _layers = [];
    private readonly FieldMap _map;
    private readonly Action<string> _warn;
    private DirectoryInfo? _unpacked;

    private GisFile(FieldMap map, Action<string> warn) => (_map, _warn) = (map, warn);

    public IReadOnlyList<GisLayer> Layers => _layers;

    /// <exception cref="InputException">The file cannot be read.</exception>
    public static GisFile Open(string path, FieldMap map, Action<string> warn)
    {
        var file = new GisFile(map, warn);
        try
        {
            file.Add(path, path);
            return file;
        }
        catch (Exception error)
        {
            file.Dispose();
            throw IsUnreadable(error) ? new InputException($"{path} cannot be read: {error.Message}", error) : error;
        }
    }

    /// <summary>Changes whenever the file does, or any part of a shapefile, or any file in a folder.</summary>
    /// <exception cref="InputException">The file cannot be read.</exception>
    public static string Digest(string path)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        try
        {
            var parts = Directory.Exists(path) ? FilesIn(path)
                : IsShapefilePart(path) ? ShapefileParts.Select(ending => ShapefileSource.Beside(path, ending)).OfType<string>()
                : [path];
            foreach (var part in parts)
            {
                using var content = File.OpenRead(part);
                hash.AppendData(SHA256.HashData(content));
            }
        }
        catch (Exception error) when (IsUnreadable(error))
        {
            var isMissing = error is FileNotFoundException or DirectoryNotFoundException;
            throw new InputException(isMissing ? $"{path} does not exist." : $"{path} cannot be read: {error.Message}", error);
        }

        return Convert.ToHexStringLower(hash.GetHashAndReset());
    }

    public void Dispose() => _unpacked?.Delete(recursive: true);

    private static bool IsUnreadable(Exception error) =>
        error is IOException or UnauthorizedAccessException or InvalidDataException;

    private static string EndingOf(string path) => Path.GetExtension(path).ToLowerInvariant();

    private static bool IsShapefilePart(string path) => ShapefileParts.Contains(EndingOf(path));

    // A Mac adds a "._" twin of each file to an archive.
    private static IEnumerable<string> FilesIn(string folder) => Directory.GetFiles(folder, "*", SearchOption.AllDirectories)
        .Where(file => !Path.GetFileName(file).StartsWith('.'))
        .Order(StringComparer.Ordinal);

    private static byte[] StartOf(string path)
    {
        using var file = File.OpenRead(path);
        var start = new byte[16];
        return start[..file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
    }

    private void Add(string path, string origin)
    {
        if (Directory.Exists(path))
        {
            AddFolder(path, origin);
            return;
        }

        var start = File.Exists(path) ? StartOf(path) : throw new InputException($"{origin} does not exist.");
        if (start.AsSpan().StartsWith("PK\x03\x04"u8) && _unpacked is null && EndingOf(path) is not (".csv" or ".xlsx"))
        {
            _unpacked = Directory.CreateTempSubdirectory("ng911-gis-");
            ZipFile.ExtractToDirectory(path, _unpacked.FullName, overwriteFiles: true);
            AddFolder(_unpacked.FullName, origin);
            return;
        }

        _layers.AddRange(
            start.AsSpan().StartsWith("SQLite format 3"u8) ? GeoPackageSource.Open(path, origin)
            : IsShapefilePart(path) ? [ShapefileSource.Open(path, origin)]
            : EndingOf(path) is ".csv" or ".tsv" or ".txt" && !GeoJsonSource.Begins(path) ? [CsvSource.Open(path, _map, _warn)]
            : [GeoJsonSource.Open(path, origin, _warn)]);
    }

    private void AddFolder(string folder, string origin)
    {
        foreach (var file in FilesIn(folder).Where(file => LayerFiles.Contains(EndingOf(file))))
        {
            Add(file, $"{origin} ({Path.GetRelativePath(folder, file)})");
        }

        if (_layers.Count == 0)
        {
            throw new InputException(
                $"{origin} holds no Shapefile, GeoPackage or GeoJSON file; if it is a file geodatabase, "
                + "convert it with: ogr2ogr -f GPKG new.gpkg OLD");
        }
    }
}
