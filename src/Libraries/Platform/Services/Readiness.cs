using System.Collections.Concurrent;

namespace Ng911.Platform.Hosting;

/// <summary>The reasons why a running service cannot take new work. <c>/readyz</c> reports the first that applies.</summary>
public sealed class Readiness
{
    private readonly ConcurrentQueue<Func<string?>> _faults = new();

    public string? Fault => _faults.Select(fault => fault()).FirstOrDefault(fault => fault is not null);

    /// <param name="fault">Asked on any thread: why work cannot be taken, or null.</param>
    public void Add(Func<string?> fault) => _faults.Enqueue(fault);
}
