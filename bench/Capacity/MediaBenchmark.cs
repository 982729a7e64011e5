namespace Ng911.Bench;

/// <summary>Recorded two-party G.711 calls in one core, a hundred more at a time until the audio suffers.</summary>
internal static class MediaBenchmark
{
    private static readonly TimeSpan Window = TimeSpan.FromSeconds(10);

    public static async Task<bool> RunAsync()
    {
        using var rig = new CallCentreRig();
        await rig.StartAsync();
        await PinAsync(rig.Process, "0");
        await PinAsync(Environment.ProcessId, "1");
        Console.WriteLine("| Calls | Of one core | p99 spacing | Packets lost | Silent |\n|--:|--:|--:|--:|--:|");
        var calls = 0;
        for (; calls < 1000; calls += 100)
        {
            await CallCentreRig.RepeatAsync(100, rig.SeatAsync);
            await CallCentreRig.RepeatAsync(100, rig.CallAsync);
            await Task.Delay(Window / 2);
            var before = Usage.CpuMilliseconds(rig.Process);
            var (spacing, lost, silent) = await rig.Audio.MeasureAsync(Window);
            var busy = (Usage.CpuMilliseconds(rig.Process) - before) / Window.TotalMilliseconds;
            Console.WriteLine($"| {calls + 100} | {busy:P0} | {spacing} ms | {lost:P2} | {silent:P2} |");
            if (spacing > 30 || lost > 0 || silent > 0)
            {
                break;
            }
        }

        await PinAsync(Environment.ProcessId, $"0-{Environment.ProcessorCount - 1}");
        return calls >= 300;
    }

    private static Task<string> PinAsync(int process, string cores) =>
        ChildProcess.OutputOfAsync("taskset", "--all-tasks", "--pid", "--cpu-list", cores, $"{process}");
}
