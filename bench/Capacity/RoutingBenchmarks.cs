using System.Net;

namespace Ng911.Bench;

/// <summary>What routing a call costs, and how many can be routed.</summary>
internal static class RoutingBenchmarks
{
    private const int UsualRate = 500;

    /// <summary>The two take turns, so that the machine's moods fall on both.</summary>
    public static async Task<bool> CpuAsync()
    {
        using var rig = await RoutingRig.StartAsync("esrp", "kamailio");
        Console.WriteLine(
            "| Round of 20 s | Ng911, ms a call | Its LoST server | Kamailio | Its LoST server | Ratio | Failed calls |\n"
            + "|---|--:|--:|--:|--:|--:|--:|");
        List<double> ratios = [];
        for (var round = 1; round <= 4; round++)
        {
            var (ours, theirs) = (await CostAsync(rig, rig.Ours), await CostAsync(rig, rig.Kamailio));
            ratios.Add(ours.Failed == 0 ? ours.Proxy / theirs.Proxy : double.PositiveInfinity);
            Console.WriteLine(
                $"| {round} | {ours.Proxy:F2} | {ours.Lost:F2} | {theirs.Proxy:F2} | {theirs.Lost:F2} | {ratios[^1]:F2} | "
                + $"{ours.Failed}, {theirs.Failed} |");
        }

        // In the first round the code is still being compiled and the cache filled.
        return ratios.Skip(1).Order().ElementAt(1) <= 1;
    }

    public static async Task<bool> RateAsync()
    {
        using var rig = await RoutingRig.StartAsync("esrp", "kamailio");
        var (ours, goodput) = await CapacityAsync(rig, rig.Ours.At);
        rig.Site.Kill("esrp");
        var theirs = await HighestRateAsync(rig, rig.Kamailio.At);
        Console.WriteLine($"Highest rate: Ng911 {ours}, Kamailio {theirs} calls a second, {(double)ours / theirs:F2} times.");
        return ours >= theirs && goodput >= 0.8;
    }

    /// <summary>The same through a gateway, which reaches the ESRP over TCP because the calls are large.</summary>
    public static async Task<bool> GatewayRateAsync()
    {
        using var rig = await RoutingRig.StartAsync("esrp", "gateway");
        var (_, goodput) = await CapacityAsync(rig, rig.Site.Sip("gateway"));
        Console.WriteLine($"{RoutedByDefault(rig)} calls took the default route.");
        return goodput >= 0.8 && RoutedByDefault(rig) == 0;
    }

    /// <summary>The time there and back is SIPp's, from the INVITE out to the 200 in, and holds both SIPps' own delays.</summary>
    public static async Task<bool> DelayAsync()
    {
        using var rig = await RoutingRig.StartAsync("esrp", "gateway");
        using var capture = new InviteCapture(rig.Site.Sip("gateway"), rig.Site.Sip("psap"));
        await rig.Load.RunAsync(rig.Site.Sip("gateway"), UsualRate, seconds: 20);
        await capture.StartAsync();
        var result = await rig.Load.RunAsync(rig.Site.Sip("gateway"), UsualRate, seconds: 40);
        var oneWay = await capture.StopAsync();
        Console.WriteLine($"{result.Closed} of {result.Offered} calls completed, and {oneWay.Count} were timed on the wire.");
        Console.WriteLine($"Gateway, ESRP, PSAP: {Spread(oneWay)}.\nThere and back: {Spread(result.Milliseconds)}.");
        return result.Closed == result.Offered && oneWay.Count == result.Offered && oneWay.Percentile(0.99) <= 20;
    }

    public static async Task<bool> FirstCallAsync()
    {
        using var rig = await RoutingRig.StartAsync("esrp", "gateway");
        List<double> times = [];
        for (var start = 0; start < 5; start++)
        {
            await RestartAsync(rig);
            times.Add((await rig.Load.RunAsync(rig.Site.Sip("gateway"), rate: 1000, seconds: 0)).Milliseconds.Percentile(1));
        }

        Console.WriteLine(
            "The first call through a new gateway, ESRP and LoST server: "
            + $"{string.Join(", ", times.Select(time => $"{time:F0}"))} ms.");
        return times.TrueForAll(time => time <= 300);
    }

    /// <summary>Three new processes meet the usual load at once. It has no target but that no call is misrouted.</summary>
    public static async Task<bool> ColdStartAsync()
    {
        using var rig = await RoutingRig.StartAsync("esrp", "gateway");
        var misrouted = 0;
        for (var start = 0; start < 5; start++)
        {
            await RestartAsync(rig);
            var result = await rig.Load.RunAsync(rig.Site.Sip("gateway"), UsualRate, seconds: 12);
            var byDefault = RoutedByDefault(rig);
            misrouted += byDefault;
            Console.WriteLine(
                $"{result.Closed} of {result.Offered} completed, {byDefault} by default: {Spread(result.Milliseconds)}.");
        }

        return misrouted == 0;
    }

    public static async Task<bool> MemoryAsync()
    {
        using var rig = await RoutingRig.StartAsync("esrp");
        List<double> megabytes = [];
        var failed = 0;
        for (var minutes = 0; minutes < 20; minutes += 2)
        {
            var result = await rig.Load.RunAsync(rig.Ours.At, UsualRate, seconds: 120);
            failed += result.Offered - result.Closed;
            megabytes.Add(Usage.Megabytes(rig.Ours.Process));
            Console.WriteLine(
                $"After {minutes + 2} minutes: {megabytes[^1]:F0} MB, peak {Usage.PeakMegabytes(rig.Ours.Process):F0} MB, "
                + $"{failed} calls failed.");
        }

        return Usage.PeakMegabytes(rig.Ours.Process) <= 300 && megabytes[5..].Average() <= 1.1 * megabytes[1..5].Average();
    }

    private static async Task RestartAsync(RoutingRig rig)
    {
        foreach (var service in (string[])["lost", "esrp", "gateway"])
        {
            rig.Site.Kill(service);
            await rig.Site.StartAsync(service);
        }
    }

    private static int RoutedByDefault(RoutingRig rig) => rig.Site.LogOf("esrp").AsSpan().Count("goes to sip:default@");

    private static string Spread(IReadOnlyList<double> milliseconds) =>
        $"median {milliseconds.Percentile(0.5):F1} ms, p99 {milliseconds.Percentile(0.99):F1} ms, "
        + $"longest {milliseconds.Percentile(1):F0} ms";

    private static async Task<(double Proxy, double Lost, int Failed)> CostAsync(
        RoutingRig rig, (IPEndPoint At, int Process) proxy)
    {
        (double, double) Used() => (Usage.CpuMilliseconds(proxy.Process), Usage.CpuMilliseconds(rig.Site.ProcessOf("lost")));
        var before = Used();
        var result = await rig.Load.RunAsync(proxy.At, UsualRate, seconds: 20);

        // Transactions end on timers, which is part of the work.
        await Task.Delay(TimeSpan.FromSeconds(6));
        var after = Used();
        var calls = result.Closed;
        return ((after.Item1 - before.Item1) / calls, (after.Item2 - before.Item2) / calls, result.Offered - calls);
    }

    // The highest rate, and the share of it that is completed in the median flood of twice as much.
    private static async Task<(int Rate, double Goodput)> CapacityAsync(RoutingRig rig, IPEndPoint proxy)
    {
        await rig.Load.RunAsync(proxy, UsualRate, seconds: 20);
        var rate = await HighestRateAsync(rig, proxy);
        List<double> goodputs = [];
        while (goodputs.Count < 5)
        {
            // Each flood must find the service at rest, and not still refusing calls because of the last.
            await Task.Delay(TimeSpan.FromSeconds(2));
            var flood = await rig.Load.RunAsync(proxy, 2 * rate, seconds: 10);
            goodputs.Add(flood.Closed / flood.Seconds / rate);
            Console.WriteLine(
                $"Offered {flood.Offered / flood.Seconds:F0} a second, Ng911 completed {flood.Closed / flood.Seconds:F0}: "
                + $"{goodputs[^1]:P0} of its highest rate. {flood.Answers.Count - flood.Closed} hang-ups failed.");
        }

        var goodput = goodputs.Order().ElementAt(2);
        Console.WriteLine($"Completed in the median flood: {goodput:P0} of {rate} a second.");
        return (rate, goodput);
    }

    // A rate counts if SIPp could keep it up for ten seconds and no call failed. Each gets two tries.
    private static async Task<int> HighestRateAsync(RoutingRig rig, IPEndPoint proxy)
    {
        async Task<bool> HoldsAsync(int rate)
        {
            var result = await rig.Load.RunAsync(proxy, rate, seconds: 10);
            var holds = result.Closed == result.Offered && result.Seconds < 10.5;
            if (!holds)
            {
                Console.WriteLine(
                    $"At {rate} a second, {result.Answers.Count} of {result.Offered} were answered and {result.Closed} "
                    + $"completed, in {result.Seconds:F1} s: {Spread(result.Milliseconds)}.");
            }

            return holds;
        }

        var highest = UsualRate;
        for (var next = 750; await HoldsAsync(next) || await HoldsAsync(next); next += 250)
        {
            highest = next;
        }

        return highest;
    }
}
