using System.Collections.Concurrent;
using Microsoft.Extensions.Logging;

namespace Ng911.Platform.Hosting;

/// <summary>
/// Notices a part of a service that has work and makes no progress, so that <c>/healthz</c> fails and the service is restarted.
/// </summary>
/// <remarks>
/// It has a thread of its own, since the thread pool may be what is stuck. It counts its own ticks rather than elapsed time, so a
/// process that was suspended is not reported as stuck when it resumes.
/// </remarks>
public sealed partial class Watchdog : IDisposable
{
    /// <summary>For a part that waits for the database: longer than any connection or statement may take.</summary>
    public static readonly TimeSpan WriterLimit = TimeSpan.FromSeconds(60);

    /// <summary>For a part that never waits for anything, such as an event loop.</summary>
    public static readonly TimeSpan LoopLimit = TimeSpan.FromSeconds(10);

    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly ConcurrentQueue<Part> _parts = new();
    private readonly TaskCompletionSource _stopped = new();
    private readonly ILogger _logger;

    internal Watchdog(ILogger logger) => _logger = logger;

    /// <summary>The names of the parts that are stuck.</summary>
    public IReadOnlyList<string> Stuck => [.. _parts.Where(part => part.IsStuck).Select(part => part.Name)];

    /// <param name="name">As it reads in a sentence, such as "the SIP loop".</param>
    /// <param name="progress">
    /// Called on the watchdog's thread: a number that changes as work is done, or null while the part is idle.
    /// </param>
    public void Watch(string name, TimeSpan limit, Func<long?> progress) => _parts.Enqueue(new Part(name, limit, progress));

    public void Dispose() => _stopped.TrySetResult();

    internal void Start()
    {
        Watch(
            "the thread pool",
            WriterLimit,
            () => ThreadPool.PendingWorkItemCount > 0 ? ThreadPool.CompletedWorkItemCount : null);
        new Thread(TickUntilStopped) { IsBackground = true, Name = "Watchdog" }.UnsafeStart();
    }

    internal void Tick()
    {
        foreach (var part in _parts)
        {
            var wasStuck = part.IsStuck;
            part.Sample();
            if (part.IsStuck && !wasStuck)
            {
                LogStuck(_logger, part.Name, part.Limit.TotalSeconds);
            }
            else if (wasStuck && !part.IsStuck)
            {
                LogMoving(_logger, part.Name);
            }
        }
    }

    [LoggerMessage(LogLevel.Critical, "Stuck: {Part} has made no progress for {Seconds} seconds; restart this service")]
    private static partial void LogStuck(ILogger logger, string part, double seconds);

    [LoggerMessage(LogLevel.Warning, "No longer stuck: {Part}")]
    private static partial void LogMoving(ILogger logger, string part);

    private void TickUntilStopped()
    {
        while (!_stopped.Task.Wait(Interval))
        {
            Tick();
        }
    }

    private sealed class Part(string name, TimeSpan limit, Func<long?> progress)
    {
        private long? _seen;
        private volatile int _stillTicks;

        public string Name => name;

        public TimeSpan Limit => limit;

        public bool IsStuck => _stillTicks * Interval >= limit;

        public void Sample()
        {
            var now = progress();
            _stillTicks = now is not null && now == _seen ? _stillTicks + 1 : 0;
            _seen = now;
        }
    }
}
