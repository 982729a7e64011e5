namespace Ng911.Rescue;

/// <summary>Wakes whatever waits for something in the service to change.</summary>
internal sealed class ChangeSignal(TimeProvider time)
{
    private TaskCompletionSource _next = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private long _count = time.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Differs after each change, and after a restart.</summary>
    public long Version => Interlocked.Read(ref _count);

    public void Notify()
    {
        Interlocked.Increment(ref _count);
        Interlocked.Exchange(ref _next, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
    }

    /// <summary>Completes when the version differs from <paramref name="seen"/>, on timeout, or on cancellation.</summary>
    public async Task WaitAsync(long seen, TimeSpan limit, CancellationToken stop)
    {
        var next = Volatile.Read(ref _next).Task;
        if (Version == seen)
        {
            await next.WaitAsync(limit, time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
