using System.Collections.Concurrent;
using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Ng911.Sip;

/// <summary>
/// Runs a stack's events one at a time, so that transactions, dialogs and calls need no locks. An <c>await</c> inside an event
/// resumes on the loop. The loop has no thread of its own: the thread that adds an event to an idle loop runs it until it is
/// empty.
/// </summary>
public sealed partial class EventLoop : IDisposable
{
    private readonly ConcurrentQueue<Action> _events = new();
    private readonly AlarmQueue _alarms = new();
    private readonly Context _context;
    private readonly ILogger _logger;
    private readonly ITimer _timer;
    private readonly long _started;
    private int _pending;
    private long _handled;
    private TimeSpan _timerDue = TimeSpan.MaxValue;

    public EventLoop(TimeProvider time, ILogger logger)
    {
        (Time, _logger, _context, _started) = (time, logger, new Context(this), time.GetTimestamp());
        _timer = time.CreateTimer(_ => Run(RingAlarms), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan);
    }

    public TimeProvider Time { get; }

    /// <summary>Time since the loop was made, on a clock that is never set back.</summary>
    public TimeSpan Elapsed => Time.GetElapsedTime(_started);

    /// <summary>For a watchdog, on any thread: how many events have been handled, or null while none waits.</summary>
    public long? Progress => Volatile.Read(ref _pending) > 0 ? Volatile.Read(ref _handled) : null;

    /// <summary>Whether the calling code is running as an event of this loop.</summary>
    public bool IsCurrent => SynchronizationContext.Current == _context;

    internal int Backlog => _pending;

    /// <summary>Guards state that belongs to this loop. The compiler leaves the call out of a Release build.</summary>
    /// <exception cref="InvalidOperationException">The calling code is not on this loop.</exception>
    [Conditional("DEBUG")]
    public void AssertOnLoop()
    {
        if (!IsCurrent)
        {
            throw new InvalidOperationException("This must run on its event loop. Get there with Run, Queue or InvokeAsync.");
        }
    }

    /// <summary>
    /// Runs an event: at once on this thread if the loop is idle, otherwise after those before it. Hold no lock when calling
    /// this.
    /// </summary>
    public void Run(Action action)
    {
        _events.Enqueue(action);
        if (Interlocked.Increment(ref _pending) == 1)
        {
            Drain();
        }
    }

    /// <summary>
    /// Like <see cref="Run"/>, but never on this thread: for a caller, such as a media clock, that cannot wait.
    /// </summary>
    public void Queue(Action action)
    {
        _events.Enqueue(action);
        if (Interlocked.Increment(ref _pending) == 1)
        {
            ThreadPool.UnsafeQueueUserWorkItem(static loop => loop.Drain(), this, preferLocal: false);
        }
    }

    /// <summary>Runs an event and hands its result, or its exception, to a caller outside the loop.</summary>
    public Task<T> InvokeAsync<T>(Func<T> function)
    {
        var result = new TaskCompletionSource<T>(TaskCreationOptions.RunContinuationsAsynchronously);
        Run(() =>
        {
            try
            {
                result.SetResult(function());
            }
            catch (Exception error)
            {
                result.SetException(error);
            }
        });
        return result.Task;
    }

    public Task InvokeAsync(Action action) => InvokeAsync(() =>
    {
        action();
        return true;
    });

    /// <summary>
    /// Sets an alarm, which may ring up to 20 ms late. Call this on the loop. All of a loop's alarms share one timer.
    /// </summary>
    public Alarm After(TimeSpan delay, Action action)
    {
        AssertOnLoop();
        var due = Elapsed + delay;
        var alarm = _alarms.Add(due, action);
        if (due < _timerDue)
        {
            SetTimer(due);
        }

        return alarm;
    }

    /// <summary>An alarm to await. Call this on the loop.</summary>
    public Task DelayAsync(TimeSpan delay)
    {
        var rung = new TaskCompletionSource();
        After(delay, rung.SetResult);
        return rung.Task;
    }

    public void Dispose() => _timer.Dispose();

    private void Drain()
    {
        var outer = SynchronizationContext.Current;
        SynchronizationContext.SetSynchronizationContext(_context);
        do
        {
            _events.TryDequeue(out var action);
            RunAndLogFailure(action!);
            _handled++;
        }
        while (Interlocked.Decrement(ref _pending) > 0);

        SynchronizationContext.SetSynchronizationContext(outer);
    }

    // A bug in handling one call must not stop the others.
    private void RunAndLogFailure(Action action)
    {
        try
        {
            action();
        }
        catch (Exception error)
        {
            LogFailure(_logger, error);
        }
    }

    private void RingAlarms()
    {
        var now = Elapsed;
        while (_alarms.First is { } alarm && alarm.Due <= now)
        {
            if (alarm.Take() is { } action)
            {
                RunAndLogFailure(action);
            }
        }

        _timerDue = TimeSpan.MaxValue;
        if (_alarms.First is { } next)
        {
            SetTimer(next.Due);
        }
    }

    // The timer is rounded up to 20 ms. Under load an alarm is due every millisecond, and one wake-up for each would cost more
    // than the alarms themselves.
    private void SetTimer(TimeSpan due)
    {
        const double GrainMilliseconds = 20;
        var now = Elapsed;
        _timerDue = due;
        var at = Math.Ceiling(due.TotalMilliseconds / GrainMilliseconds) * GrainMilliseconds;
        var wait = due <= now ? 0 : Math.Min(Math.Ceiling(at - now.TotalMilliseconds), int.MaxValue);
        _timer.Change(TimeSpan.FromMilliseconds(wait), Timeout.InfiniteTimeSpan);
    }

    [LoggerMessage(LogLevel.Error, "An event failed")]
    private static partial void LogFailure(ILogger logger, Exception error);

    private sealed class Context(EventLoop loop) : SynchronizationContext
    {
        // Never on the poster's thread, which may hold a lock: SemaphoreSlim.Release posts before it has stored its new count.
        public override void Post(SendOrPostCallback d, object? state) => loop.Queue(() => d(state));

        public override SynchronizationContext CreateCopy() => this;
    }
}
