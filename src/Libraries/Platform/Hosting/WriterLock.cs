namespace Ng911.Platform.Hosting;

/// <summary>An asynchronous lock that fails the service's health check if one holder keeps it too long.</summary>
public sealed class WriterLock : IDisposable
{
    private readonly SemaphoreSlim _free = new(1);
    private int _wanted;
    private long _turns;

    /// <param name="name">As it reads in a sentence, such as "the writer of trails".</param>
    public WriterLock(string name, Watchdog? watchdog) =>
        watchdog?.Watch(name, Watchdog.WriterLimit, () => Volatile.Read(ref _wanted) > 0 ? Volatile.Read(ref _turns) : null);

    /// <summary>Runs <paramref name="work"/> under the lock, on the thread pool and never on the caller's event loop.</summary>
    public async Task<T> RunAsync<T>(Func<Task<T>> work)
    {
        Interlocked.Increment(ref _wanted);
        await _free.WaitAsync().ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        try
        {
            return await work();
        }
        finally
        {
            Interlocked.Increment(ref _turns);
            Interlocked.Decrement(ref _wanted);
            _free.Release();
        }
    }

    public void Dispose() => _free.Dispose();
}
