namespace Ng911.Bench;

/// <summary>
/// Psapd's processor time for a whole short call, and for a second of a recorded call. If <c>NG911_BASELINE</c> names another
/// checkout, its Psapd gets the same load at the same time, so that the machine's changing speed affects both alike.
/// </summary>
internal static class PsapCpu
{
    private const int Rounds = 5;
    private const int Callers = 20;
    private const int CallsEach = 25;
    private const int Standing = 100;

    // Allows for noise.
    private const double Tolerance = 1.05;

    private static readonly TimeSpan Window = TimeSpan.FromSeconds(8);

    public static async Task<bool> RunAsync()
    {
        var baseline = Environment.GetEnvironmentVariable("NG911_BASELINE");
        using var ours = new CallCentreRig();
        using var theirs = baseline is null ? null : new CallCentreRig(Path.Combine(baseline, "ng911"));
        CallCentreRig[] rigs = theirs is null ? [ours] : [ours, theirs];
        foreach (var rig in rigs)
        {
            await rig.StartAsync();
            await CallCentreRig.RepeatAsync(Standing, rig.SeatAsync);
            rig.PhonesTalk = false;
        }

        Console.WriteLine("| Milliseconds, by round | This checkout | Baseline | Median ratio |\n|---|---|---|--:|");
        var perCall = await CompareAsync("A whole call", rigs, Callers * CallsEach, async rig =>
        {
            await CallCentreRig.RepeatAsync(Callers, () => rig.CallBrieflyAsync(CallsEach));

            // The log is written behind the calls.
            await Task.Delay(Window / 4);
        });

        foreach (var rig in rigs)
        {
            rig.PhonesTalk = true;
            await CallCentreRig.RepeatAsync(Standing, rig.CallAsync);
        }

        var perSecond = await CompareAsync(
            "A second of a recorded call", rigs, Standing * Window.TotalSeconds, _ => Task.Delay(Window));
        return Math.Max(perCall, perSecond) <= Tolerance;
    }

    /// <returns>The first rig's cost over the last one's.</returns>
    private static async Task<double> CompareAsync(
        string name, CallCentreRig[] rigs, double units, Func<CallCentreRig, Task> load)
    {
        // The code is still being compiled in the first rounds.
        const int WarmUps = 2;
        List<double[]> rounds = [];
        for (var round = 0; round < WarmUps + Rounds; round++)
        {
            var before = Array.ConvertAll(rigs, rig => Usage.CpuMilliseconds(rig.Process));
            await Task.WhenAll(rigs.Select(load));
            rounds.Add([.. rigs.Select((rig, index) => (Usage.CpuMilliseconds(rig.Process) - before[index]) / units)]);
        }

        rounds.RemoveRange(0, WarmUps);
        var ratio = rounds.Select(costs => costs[0] / costs[^1]).Order().ElementAt(Rounds / 2);
        string CostsOf(int rig) => string.Join(", ", rounds.Select(costs => $"{costs[rig]:F2}"));
        Console.WriteLine($"| {name} | {CostsOf(0)} | {(rigs.Length > 1 ? $"{CostsOf(1)} | {ratio:F2}" : " | ")} |");
        return ratio;
    }
}
