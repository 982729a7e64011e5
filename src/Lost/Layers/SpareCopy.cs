using Microsoft.Extensions.Logging;
using Ng911.Lost.Intake;
using Ng911.Platform;

namespace Ng911.Lost.Layers;

/// <summary>The service boundaries last in use, on this machine's disk, for a start while PostgreSQL is away.</summary>
internal sealed partial class SpareCopy(string path, ILogger logger)
{
    /// <summary>Null if there is none that can be read.</summary>
    public List<Layer>? Read()
    {
        try
        {
            using var copy = Sources.Open(ListedFile.Of([path]), new IntakeOptions());
            List<Layer> layers = [.. copy.Layers.Select(layer => layer.Load())];
            LogUsed(logger, path);
            return layers;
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
            var draft = $"{path}.{Guid.NewGuid():N}";
            using (var file = File.Create(draft))
            {
                LayerExport.Write(file, atlas.Layers.Where(layer => layer.Version.Kind == LayerKind.Boundaries));
            }

            File.Move(draft, path, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            LogNotKept(logger, path, error.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Answering from {Path}, which has no civic layers, until the database is back")]
    private static partial void LogUsed(ILogger logger, string path);

    [LoggerMessage(
        LogLevel.Warning, "{Path} cannot be written, so a start without the database may use older boundaries: {Cause}")]
    private static partial void LogNotKept(ILogger logger, string path, string cause);
}
