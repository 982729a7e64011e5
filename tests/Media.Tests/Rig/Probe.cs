using System.Globalization;

namespace Ng911.Media.Tests;

/// <summary>Reads media files with ffprobe, and with nothing of ours.</summary>
internal static class Probe
{
    public static async Task<string[]> ValuesAsync(string path, string entries) =>
        (await ChildProcess.OutputOfAsync("ffprobe", "-v", "error", "-show_entries", entries, "-of", "default=nw=1:nk=1", path))
        .Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public static async Task<double[]> NumbersAsync(string path, string entries) =>
        [.. (await ValuesAsync(path, entries)).Select(value => double.Parse(value, CultureInfo.InvariantCulture))];

    public static async Task<double> SecondsAsync(string path) => (await NumbersAsync(path, "format=duration")).Single();

    /// <summary>The audio at 16 kHz, as sox decodes it.</summary>
    public static async Task<short[]> SamplesAsync(string path)
    {
        await ChildProcess.OutputOfAsync("sox", path, "-r", "16000", "-c", "1", "-t", "s16", path + ".raw");
        return [.. File.ReadAllBytes(path + ".raw").Chunk(2).Select(pair => BitConverter.ToInt16(pair))];
    }
}
