namespace Ng911.Fuzz;

/// <summary>The forms in which parsers take the fuzzer's bytes.</summary>
internal static class Input
{
    public static readonly DateTimeOffset Now = new(2026, 3, 14, 12, 0, 0, TimeSpan.Zero);

    public static string Text(this byte[] input) => Encoding.UTF8.GetString(input);

    /// <summary>The packets of a stream, parted by <c>~~</c>, which outlasts mutation better than a length.</summary>
    public static IEnumerable<byte[]> Pieces(this byte[] input) =>
        Encoding.Latin1.GetString(input).Split("~~").Select(Encoding.Latin1.GetBytes);

    /// <returns>The path of a scratch file that holds the input.</returns>
    public static string Saved(this byte[] input, string name)
    {
        var folder = Directory.CreateDirectory(Path.Combine(Path.GetTempPath(), $"ng911-fuzz-{Environment.ProcessId}"));
        var path = Path.Combine(folder.FullName, name);

        // Some file systems wait for the disk when a file is emptied and written again.
        File.Delete(path);
        File.WriteAllBytes(path, input);
        return path;
    }
}
