using Ng911.Lost.Gis;

namespace Ng911.Lost.Intake;

/// <summary>A file of the <c>Boundaries</c> setting. Its name leaves out the folder, which may differ between machines.</summary>
internal sealed record ListedFile(string Name, string Path)
{
    /// <summary>Of the file as it was when first asked.</summary>
    public string Digest => field ??= GisFile.Digest(Path);

    public static List<ListedFile> Of(IEnumerable<string> paths) =>
    [
        .. paths.GroupBy(NameOf).SelectMany(namesakes =>
            namesakes.Select((path, index) => new ListedFile(index == 0 ? namesakes.Key : $"{namesakes.Key}~{index + 1}", path))),
    ];

    public static string NameOf(string path) =>
        System.IO.Path.GetFileNameWithoutExtension(System.IO.Path.TrimEndingDirectorySeparator(path)).ToLowerInvariant();
}
