using Ng911.Bench;

Dictionary<string, Func<Task<bool>>> benchmarks = new()
{
    ["drill"] = FaultDrill.RunAsync,
    ["short-drill"] = FaultDrill.RunShortAsync,
    ["restarts"] = () => RescueRestarts.RunAsync(100),
    ["short-restarts"] = () => RescueRestarts.RunAsync(4),
    ["cpu"] = RoutingBenchmarks.CpuAsync,
    ["rate"] = RoutingBenchmarks.RateAsync,
    ["gateway-rate"] = RoutingBenchmarks.GatewayRateAsync,
    ["delay"] = RoutingBenchmarks.DelayAsync,
    ["first-call"] = RoutingBenchmarks.FirstCallAsync,
    ["cold-start"] = RoutingBenchmarks.ColdStartAsync,
    ["lost"] = LostBenchmarks.ThroughputAsync,
    ["media"] = MediaBenchmark.RunAsync,
    ["psap-cpu"] = PsapCpu.RunAsync,
    ["memory"] = RoutingBenchmarks.MemoryAsync,
    ["growth"] = Growth.RunAsync,
    ["caching"] = LostBenchmarks.CachingAsync,
    ["import"] = AddressImport.RunAsync,
};
if (args.Except(benchmarks.Keys).Any())
{
    await Console.Error.WriteLineAsync($"The benchmarks are: {string.Join(", ", benchmarks.Keys)}.");
    return 2;
}

var areAllMet = true;
foreach (var name in args.Length > 0 ? args : [.. benchmarks.Keys])
{
    Console.WriteLine($"\n## {name}\n");
    var before = Usage.Ticks();
    areAllMet &= await benchmarks[name]();
    var (all, stolen) = Usage.Ticks();
    Console.WriteLine($"\nStolen by the host: {100 * (stolen - before.Stolen) / (all - before.All):F1}% of processor time.");
}

return areAllMet ? 0 : 1;
