using Ng911.Fuzz;
using SharpFuzz;

switch (args)
{
    case ["list"]:
        Console.WriteLine(string.Join('\n', Catalogue.Targets.Keys));
        return 0;

    case ["fuzz", var name] when Catalogue.Targets.TryGetValue(name, out var target):
        // In a process of its own, so that a hang or a stack overflow does not end the run.
        Fuzzer.OutOfProcess.Run(stream =>
        {
            using var input = new MemoryStream();
            stream.CopyTo(input);
            target(input.ToArray());
        });
        return 0;

    case ["seeds", var name, var source, var folder] when Catalogue.Targets.TryGetValue(name, out var target):
        return Replay(target, Seeds.Write(name, source, folder));

    case ["replay", var name, .. var files] when Catalogue.Targets.TryGetValue(name, out var target):
        return Replay(target, files);

    default:
        Console.Error.WriteLine($"Name one of these targets: {string.Join(' ', Catalogue.Targets.Keys)}");
        return 2;
}

static int Replay(Action<byte[]> target, IEnumerable<string> files)
{
    var status = 0;

    // Outside AFL++ this runs once, and gives the instrumented code somewhere to count.
    Fuzzer.Run((Stream _) =>
    {
        foreach (var file in files)
        {
            try
            {
                target(File.ReadAllBytes(file));
            }
            catch (Exception error)
            {
                Console.WriteLine($"{file}: {error}");
                status = 1;
            }
        }
    });
    return status;
}
