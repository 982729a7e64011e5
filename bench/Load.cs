using System.Globalization;
using System.Net;

namespace Ng911.Bench;

/// <summary>What came of a run of SIPp.</summary>
/// <param name="Answers">For each call that was answered, its caller's word and the Contact that answered.</param>
/// <param name="Closed">How many had their BYE accepted.</param>
/// <param name="Milliseconds">From each INVITE to its 200, in order of length.</param>
internal sealed record LoadResult(
    int Offered, IReadOnlyList<(string Word, string Contact)> Answers, int Closed, IReadOnlyList<double> Milliseconds)
{
    /// <summary>From the start until the last call was answered.</summary>
    public double Seconds { get; init; }
}

/// <summary>Emergency calls at a steady rate, from SIPp.</summary>
internal sealed class Load(Site site, IEnumerable<(double Latitude, double Longitude, string Word)> callers)
{
    private readonly string _callers = site.Files.Write(
        $"callers-{Peer.Token()}.csv",
        "SEQUENTIAL\n" + string.Concat(callers.Select(
            caller => FormattableString.Invariant($"{caller.Latitude:F6};{caller.Longitude:F6};{caller.Word};\n"))));

    /// <summary>How long each call lasts.</summary>
    public TimeSpan Talk { get; init; }

    /// <summary>How long a caller waits for any response before giving up.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(15);

    public async Task<LoadResult> RunAsync(IPEndPoint to, int rate, double seconds)
    {
        using var folder = new Scratch();
        var (calls, scenario) = (Math.Max(1, (int)(rate * seconds)), folder.PathOf("load.xml"));
        File.Copy(Repository.PathOf("bench/sipp/load.xml"), scenario);
        using var sipp = new ChildProcess(
            "sipp",
            [
                $"{to}", "-sf", scenario, "-inf", _callers, "-s", "+12025550101", .. Sipp.OnLoopback(Ports.Free()),
                "-buff_size", "4194304",
                "-r", $"{rate}", "-m", $"{calls}", "-l", $"{calls}", "-d", $"{Talk.TotalMilliseconds}",
                "-recv_timeout", $"{Patience.TotalMilliseconds}", "-default_behaviors", "abortunexp",
                "-trace_logs", "-log_file", folder.PathOf("log"), "-trace_rtt", "-rtt_freq", "1",
            ],
            folder.Folder);
        await sipp.ExitAsync((int)seconds + 180);
        var lines = File.Exists(folder.PathOf("log"))
            ? File.ReadAllLines(folder.PathOf("log"))
            : throw new IOException(sipp.Errors);
        var times = Directory.GetFiles(folder.Folder, "*_rtt.csv").SelectMany(file => File.ReadLines(file).Skip(1))
            .Select(line => Array.ConvertAll(line.Split(';')[..2], field => double.Parse(field, CultureInfo.InvariantCulture)))
            .ToList();
        return new LoadResult(
            calls,
            [.. lines.Select(line => line.Split(' ')).Where(words => words is ["answered", _, _]).Select(
                words => (words[1], words[2]))],
            lines.Count(line => line == "closed"),
            [.. times.Select(fields => fields[1]).Order()])
        {
            Seconds = Math.Max(seconds, times.Select(fields => fields[0]).DefaultIfEmpty().Max() / 1000),
        };
    }
}
