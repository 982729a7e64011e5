using Ng911.Platform;
using Ng911.Platform.Files;
using Ng911.Rescue.Beacons.Detections;

namespace Ng911.Rescue.Beacons;

/// <summary>Detections as CSV or JSON. The content decides which, so an upload needs no extension.</summary>
internal static class DetectionFile
{
    /// <param name="skipped">Is told of each bad row, so that one burst of noise does not cost a whole pass.</param>
    /// <exception cref="InputException">The file cannot be read, or a row is wrong and cannot be skipped.</exception>
    public static IReadOnlyList<Detection> Read(string path, Action<string>? skipped = null) =>
        Parse(path, UserFile.ReadText(path), skipped);

    /// <param name="name">What to call the file in messages.</param>
    /// <exception cref="InputException">The content is not text, or a row is wrong.</exception>
    public static IReadOnlyList<Detection> Read(string name, byte[] bytes, Action<string>? skipped = null) =>
        Parse(name, UserFile.ReadText(name, bytes), skipped);

    private static List<Detection> Parse(string name, string text, Action<string>? skipped)
    {
        var rows = text.AsSpan().TrimStart() switch
        {
            [] => throw new InputException($"{name} is empty."),
            ['[' or '{' or '/', ..] => JsonRow.AllIn(name, text),
            _ => CsvRow.AllIn(name, text),
        };
        var qIsQuartile = rows.Any(row => Attempt(() => row.Number(Column.Q), _ => { }) is 2 or 3 or 4);
        List<string> faults = [];
        List<Detection> detections =
            [.. rows.Select(
                (row, index) => Attempt(() => DetectionRow.Read(row, index, qIsQuartile), faults.Add)).OfType<Detection>()];
        if (faults.Count > 0 && (skipped is null || detections.Count == 0))
        {
            throw new InputException(faults[0]);
        }

        faults.ForEach(fault => skipped!(fault));
        return detections;
    }

    private static T? Attempt<T>(Func<T> read, Action<string> failed)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            failed(error.Message);
            return default;
        }
    }
}
