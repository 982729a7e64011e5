using System.Collections.Concurrent;

namespace Ng911.Location.Tests;

/// <summary>An event loop that runs its events only when a test says.</summary>
internal sealed class StalledLoop : SynchronizationContext
{
    public ConcurrentQueue<Action> Waiting { get; } = new();

    public override void Post(SendOrPostCallback d, object? state) => Waiting.Enqueue(() => d(state));

    public T Begin<T>(Func<T> work)
    {
        var outer = Current;
        SetSynchronizationContext(this);
        try
        {
            return work();
        }
        finally
        {
            SetSynchronizationContext(outer);
        }
    }

    /// <returns>False if none was waiting.</returns>
    public bool RunNext() => Waiting.TryDequeue(out var next) && Begin(() =>
    {
        next();
        return true;
    });
}
