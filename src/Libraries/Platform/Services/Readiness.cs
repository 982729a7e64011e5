using System.Collections.Concurrent;

namespace Ng911.Platform.Hosting;

/// <summary>The reasons for which a running service may be unable to take new work. <c>/readyz</c> gives the first that holds.</summary>
public sealed class Readiness
{
    private readonly ConcurrentQueue<Func<string?>> _faults = new();

    public string? Fault => _faults.Select(fault => fault()).FirstOrDefault(fault => fault is not null);

    /// <param name="fault">Asked on any thread: why work cannot be taken, or null.</param>
    public void Add(Func<string?> fault) => _faults.Enqueue(fault);
}
