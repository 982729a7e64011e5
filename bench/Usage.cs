using System.Globalization;

namespace Ng911.Bench;

/// <summary>What Linux has counted for a process.</summary>
internal static class Usage
{
    /// <summary>The most memory that it has had resident; zero once it has ended.</summary>
    public static double PeakMegabytes(int process) => Kilobytes(process, "VmHWM:") / 1024.0;

    private static long Kilobytes(int process, string field)
    {
        try
        {
            var line = File.ReadLines($"/proc/{process}/status").FirstOrDefault(each =>
                each.StartsWith(field, StringComparison.Ordinal));
            return line is null ? 0 : long.Parse(line[field.Length..^2], CultureInfo.InvariantCulture);
        }
        catch (IOException)
        {
            return 0;
        }
    }
}
