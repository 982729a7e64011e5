using Microsoft.Extensions.Logging;
using Ng911.Lost.Intake;
using Ng911.Platform;

namespace Ng911.Lost.Layers;

/// <summary>A copy on local disk of the layers last in use, for a start while PostgreSQL is unavailable.</summary>
internal sealed partial class FallbackCopy(string path, ILogger logger)
{
    private readonly string _places = Path.ChangeExtension(path, "places");

    /// <summary>Null if there is none that can be read.</summary>
    public List<Layer>? Read()
    {
        try
        {
            using var copy = Sources.Open(ListedFile.Of([path]), new IntakeOptions());
            List<Layer> layers = [.. copy.Layers.Select(Layer.Load)];
            LogUsed(logger, path);
            return [.. layers, .. ReadPlaces()];
        }
        catch (InputException)
        {
            return null;
        }
    }

    public void Write(Atlas atlas)
    {
        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(path)!);
            var layers = atlas.Layers.ToLookup(layer => layer.Version.Kind == LayerKind.Boundaries);
            Replace(path, file => LayerExport.Write(file, layers[true]));
            if (!PlacesFile.Holds(_places, [.. layers[false]]))
            {
                Replace(_places, file => PlacesFile.Write(file, [.. layers[false]]));
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            LogNotKept(logger, path, error.Message);
        }
    }

    private static void Replace(string path, Action<Stream> write)
    {
        var draft = $"{path}.{Guid.NewGuid():N}";
        try
        {
            using (var file = File.Create(draft))
            {
                write(file);
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    // Whatever is wrong with the addresses, positions can still be routed.
    private List<Layer> ReadPlaces()
    {
        try
        {
            return PlacesFile.Read(_places);
        }
        catch (Exception error)
        {
            LogNoPlaces(logger, _places, error.Message);
            return [];
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Path} cannot be read, so no address is known until the database is back: {Cause}")]
    private static partial void LogNoPlaces(ILogger logger, string path, string cause);

    [LoggerMessage(LogLevel.Warning, "Answering from {Path} until the database is back")]
    private static partial void LogUsed(ILogger logger, string path);

    [LoggerMessage(
        LogLevel.Warning, "{Path} cannot be written, so a start without the database may use older layers: {Cause}")]
    private static partial void LogNotKept(ILogger logger, string path, string cause);
}
