using System.Diagnostics;

namespace Ng911.Bench;

/// <summary>Breaks one part after another while calls come in, and fails if any new call is lost or misrouted.</summary>
/// <param name="outage">How long each part stays broken.</param>
internal sealed class FaultDrill(DrillNetwork network, int rate, TimeSpan outage)
{
    private static readonly TimeSpan Margin = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan LongestTakeover = TimeSpan.FromSeconds(10);

    private readonly Site _site = network.Site;
    private readonly Load _load = new(
        network.Site,
        [(Bodies.Rochester.Item1, Bodies.Rochester.Item2, "monroe"), (Bodies.Seattle.Item1, Bodies.Seattle.Item2, "king")])
    {
        Talk = TimeSpan.FromSeconds(1),
    };

    private readonly List<string> _remarks = [];
    private TimeSpan? _takeover;

    public static Task<bool> RunAsync() => RunAsync(rate: 50, seconds: 10, _ => true);

    /// <summary>One fault of each part.</summary>
    public static Task<bool> RunShortAsync() => RunAsync(rate: 20, seconds: 2, fault => fault.IsInShortForm);

    private static async Task<bool> RunAsync(int rate, int seconds, Func<Fault, bool> isChosen)
    {
        await using var network = new DrillNetwork();
        await network.StartAsync();
        var drill = new FaultDrill(network, rate, TimeSpan.FromSeconds(seconds));
        await drill._load.RunAsync(network.Site.Sip("dispatcher"), rate: 5, seconds: 1);
        Console.WriteLine(
            "| Fault | Offered | Answered | By the neighbour | Misrouted | Lost | Slowest answer | BYE failed | Takeover |");
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
        List<bool> results = [];
        foreach (var fault in drill.Faults().Where(isChosen))
        {
            results.Add(await drill.SufferAsync(fault));
        }

        drill._remarks.ForEach(remark => Console.WriteLine($"\n{remark}"));
        Console.WriteLine($"\n{results.Count(passed => passed)} passed, {results.Count(passed => !passed)} failed");
        return results.TrueForAll(passed => passed);
    }

    private IEnumerable<Fault> Faults() =>
    [
        new("None", () => Task.Delay(outage)),
        new("An ESRP killed", () => KillAsync("esrp-a")) { IsInShortForm = true },
        new("An ESRP frozen", () => FreezeAsync("esrp-b")),
        new("An ESRP stopped by SIGTERM", async () =>
        {
            await _site.StopAsync("esrp-a");
            await MendAsync(() => _site.StartAsync("esrp-a"));
        }),
        new("Both LoST servers killed", () => KillAsync("lost-a", "lost-b")),
        new("A LoST server frozen", () => FreezeAsync("lost-a")) { IsInShortForm = true },
        new("PostgreSQL killed", async () =>
        {
            await network.Postgres.StopAsync();
            await MendAsync(network.Postgres.StartAsync);
        }) { IsInShortForm = true },
        new("PostgreSQL frozen", async () =>
        {
            await network.Postgres.SignalAsync("STOP");
            await MendAsync(() => network.Postgres.SignalAsync("CONT"));
        }),
        new("Strangers flood every ESRP and PSAP", FloodAsync) { IsInShortForm = true },
        new("The disk full", () =>
        {
            network.Disk.Fill();
            return MendAsync(() => Task.Run(network.Disk.MakeRoom));
        }) { IsInShortForm = true },
        new("Tables lost", async () =>
        {
            await network.SetTablesLostAsync(true);
            await MendAsync(() => network.SetTablesLostAsync(false));
        }),
        new("The active PSAP killed", () => ReplaceActiveAsync(name => KillAsync(name)))
        {
            IsInShortForm = true,
            MayDivert = true,
        },
        new("The active PSAP frozen", () => ReplaceActiveAsync(FreezeAsync)) { MayDivert = true },
        new("Tables lost, and the standby takes over", TakeOverDamagedAsync) { IsInShortForm = true, MayDivert = true },
    ];

    private async Task<bool> SufferAsync(Fault fault)
    {
        _takeover = null;
        var began = $"{DateTime.UtcNow:s}";
        var calling = _load.RunAsync(_site.Sip("dispatcher"), rate, (outage + (4 * Margin)).TotalSeconds);
        await Task.Delay(Margin);
        await fault.Inflict();
        var result = await calling;

        bool IsAt(string contact, string psap) => contact.Contains($"{_site.Sip(psap)}");
        var strays = result.Answers.Where(answer => (answer.Word == "king") != IsAt(answer.Contact, "king")).ToList();
        var diverted = fault.MayDivert ? strays.Count(answer => answer.Word == "monroe") : 0;
        var (answered, misrouted) = (result.Answers.Count, strays.Count - diverted);
        Console.WriteLine(
            $"| {fault.Name} | {result.Offered} | {answered} | {diverted} | {misrouted} | {result.Offered - answered} "
            + $"| {result.Milliseconds.Percentile(1) / 1000:F1} s | {answered - result.Closed} | "
            + $"{(_takeover is { } time ? $"{time.TotalSeconds:F1} s" : "")} |");
        var isPassed = answered == result.Offered && misrouted == 0 && !(_takeover > LongestTakeover);
        if (!isPassed)
        {
            Console.WriteLine(string.Join('\n', WarningsSince(began)));
        }

        return isPassed;
    }

    // An ESRP logs a warning, with the reason, for each call that it diverts or routes by default.
    private IEnumerable<string> WarningsSince(string time) => ((string[])["esrp-a", "esrp-b"])
        .SelectMany(name => _site.LogOf(name).Split('\n'))
        .Where(line => string.CompareOrdinal(line, time) > 0 && !line.Contains("Z info "));

    private Task KillAsync(params string[] names)
    {
        Array.ForEach(names, _site.Kill);
        return MendAsync(() => Task.WhenAll(names.Select(name => _site.StartAsync(name))));
    }

    private async Task FreezeAsync(string name)
    {
        await _site.SignalAsync(name, "STOP");
        await MendAsync(() => _site.SignalAsync(name, "CONT"));
    }

    private async Task FloodAsync()
    {
        string[] victims = ["esrp-a", "esrp-b", await network.ActiveMonroeAsync(), "king"];
        long Memory() => victims.Sum(name => Process.GetProcessById(_site.ProcessOf(name)).WorkingSet64);
        var before = Memory();
        using var flood = new StrangerFlood([.. victims.Select(_site.Sip)]);
        await flood.RunAsync(outage);
        _remarks.Add(
            $"The flood was {flood.Datagrams:N0} INVITEs and {flood.Connections:N0} connections with unfinished 4 MB messages. "
            + $"Its {victims.Length} targets together grew by {(Memory() - before) >> 20} MB, with the calls' own growth.");
    }

    // The standby cannot read the accounts, so it must say so, and its neighbour must get the calls.
    private async Task TakeOverDamagedAsync()
    {
        var active = await network.ActiveMonroeAsync();
        var standby = DrillNetwork.Monroe.Single(name => name != active);
        await network.SetTablesLostAsync(true);
        _site.Kill(active);
        await Eventually.True(async () =>
        {
            using var readiness = await Site.Client.GetAsync(_site.Url(standby, "/readyz"));
            return (await readiness.Content.ReadAsStringAsync()).Contains("the database cannot be read");
        });
        await MendAsync(() => network.SetTablesLostAsync(false));
        await Eventually.True(() => _site.IsReadyAsync(standby));
    }

    private async Task MendAsync(Func<Task> mend)
    {
        await Task.Delay(outage);
        await mend();
    }

    // The instance that was broken may come back before the standby has moved, and be the active one again.
    private async Task ReplaceActiveAsync(Func<string, Task> breakAndMend)
    {
        var active = await network.ActiveMonroeAsync();
        var (clock, broken) = (Stopwatch.StartNew(), breakAndMend(active));
        await Eventually.True(async () =>
            await _site.IsReadyAsync(DrillNetwork.Monroe.Single(name => name != active))
                || (broken.IsCompleted && await _site.IsReadyAsync(active)));
        _takeover = clock.Elapsed;
        await broken;
    }

    /// <param name="Inflict">Breaks a part, and mends it again.</param>
    private sealed record Fault(string Name, Func<Task> Inflict)
    {
        public bool IsInShortForm { get; init; }

        /// <summary>Whether the neighbour is the right one to answer while the fault lasts.</summary>
        public bool MayDivert { get; init; }
    }
}
