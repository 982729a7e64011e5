using Ng911.Bench;

Dictionary<string, Func<Task<bool>>> benchmarks = new()
{
    ["drill"] = FaultDrill.RunAsync,
    ["short-drill"] = FaultDrill.RunShortAsync,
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
    areAllMet &= await benchmarks[name]();
}

return areAllMet ? 0 : 1;
