namespace Ng911.Media;

/// <summary>Finds the files of a recording that was never closed.</summary>
internal static class Recovery
{
    public static IReadOnlyList<RecordedFile> Recover(string path)
    {
        List<RecordedFile> files = [];
        if (File.Exists(path + AudioTrack.Extension))
        {
            AudioTrack.Repair(path + AudioTrack.Extension);
            files.Add(RecordedFile.Of(path + AudioTrack.Extension, MediaKind.Audio));
        }

        // Text and video need no repair: readers of both stop at the last whole line or frame.
        if (File.Exists(path + TranscriptTrack.Extension))
        {
            files.Add(RecordedFile.Of(path + TranscriptTrack.Extension, MediaKind.Text));
        }

        var folder = new DirectoryInfo(Path.GetDirectoryName(Path.GetFullPath(path))!);
        if (folder.Exists)
        {
            var name = Path.GetFileName(path);
            files.AddRange(folder.EnumerateFiles($"{name}{VideoTrack.Infix}*")
                .Where(file => file.Name.StartsWith(name, StringComparison.Ordinal) && file.Extension is ".mkv" or ".webm")
                .Select(file => RecordedFile.Of(path + file.Name[name.Length..], MediaKind.Video))
                .OrderBy(file => file.Path, StringComparer.Ordinal));
        }

        return files;
    }
}
