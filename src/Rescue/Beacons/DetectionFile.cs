using Ng911.Platform;
using Ng911.Platform.Files;
using Ng911.Rescue.Beacons.Detections;

namespace Ng911.Rescue.Beacons;

/// <summary>Detections as CSV or JSON. The content decides which, so an upload needs no extension.</summary>
internal static class DetectionFile
{
    /// <exception cref="InputException">The file cannot be read, or a row is wrong.</exception>
    public static IReadOnlyList<Detection> Read(string path) => Parse(path, UserFile.ReadText(path));

    /// <param name="name">What to call the file in messages.</param>
    /// <exception cref="InputException">The content is not text, or a row is wrong.</exception>
    public static IReadOnlyList<Detection> Read(string name, byte[] bytes) => Parse(name, UserFile.ReadText(name, bytes));

    private static List<Detection> Parse(string name, string text)
    {
        var rows = text.AsSpan().TrimStart() switch
        {
            [] => throw new InputException($"{name} is empty."),
            ['[' or '{', ..] => JsonRow.AllIn(name, text),
            _ => CsvRow.AllIn(name, text),
        };
        var qIsQuartile = rows.Any(row => row.Number(Column.Q) is 2 or 3 or 4);
        return [.. rows.Select((row, index) => DetectionRow.Read(row, index, qIsQuartile))];
    }
}
