using System.Globalization;

namespace Ng911.Bench;

/// <summary>What Linux has counted for a process, or for the machine.</summary>
internal static class Usage
{
    /// <summary>The most memory that it has had resident; zero once it has ended.</summary>
    public static double PeakMegabytes(int process) => Kilobytes(process, "VmHWM:") / 1024.0;

    public static double Megabytes(int process) => Kilobytes(process, "VmRSS:") / 1024.0;

    /// <summary>User and system time, with that of its children.</summary>
    public static double CpuMilliseconds(int process)
    {
        const int MillisecondsInATick = 10;
        var fields = File.ReadAllText($"/proc/{process}/stat").Split(") ")[1].Split(' ');
        var children = File.ReadAllText($"/proc/{process}/task/{process}/children")
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return (fields[11..13].Sum(long.Parse) * MillisecondsInATick) + children.Select(int.Parse).Sum(CpuMilliseconds);
    }

    /// <summary>All cores' clock ticks, and those in which a hypervisor ran another machine while this one had work.</summary>
    public static (double All, double Stolen) Ticks()
    {
        var ticks = File.ReadLines("/proc/stat").First().Split(' ', StringSplitOptions.RemoveEmptyEntries)[1..9];
        return (ticks.Sum(long.Parse), long.Parse(ticks[^1], CultureInfo.InvariantCulture));
    }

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
