using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace Ng911.Media;

/// <summary>The work of one media thread: it ticks its conferences every 20 ms. Loops share no state.</summary>
internal sealed class MediaLoop(ILogger logger)
{
    // Frames missed in a short stall are caught up. After a long stall they would be too late for any peer's jitter buffer.
    private const int MaxCatchUpFrames = 10;

    private readonly Lock _gate = new();
    private readonly List<Conference> _conferences = [];
    private readonly List<Conference> _snapshot = [];
    private long _frame;
    private volatile bool _stopped;

    /// <summary>The number of the current frame. Any thread may read it.</summary>
    public long Frame => Volatile.Read(ref _frame);

    public PortWatch Watch { get; } = new();

    public void Start() =>
        new Thread(Run) { Name = "Media clock", IsBackground = true, Priority = ThreadPriority.Highest }.Start();

    /// <summary>Ends the thread, and returns the conferences that are still open.</summary>
    public Conference[] Stop()
    {
        lock (_gate)
        {
            _stopped = true;
            return [.. _conferences];
        }
    }

    /// <summary>Returns false once the loop has stopped.</summary>
    public bool TryAdd(Conference conference)
    {
        lock (_gate)
        {
            if (_stopped)
            {
                return false;
            }

            _conferences.Add(conference);
            return true;
        }
    }

    public void Remove(Conference conference)
    {
        lock (_gate)
        {
            _conferences.Remove(conference);
        }
    }

    /// <summary>
    /// Runs one frame of each conference, always in the same order, so that a leg's packets are evenly spaced.
    /// </summary>
    public void Tick()
    {
        var frame = Interlocked.Increment(ref _frame);
        lock (_gate)
        {
            _snapshot.AddRange(_conferences);
        }

        Watch.Refresh();
        foreach (var conference in _snapshot)
        {
            conference.Tick(frame);
        }

        _snapshot.Clear();
    }

    private void Run()
    {
        var running = Stopwatch.StartNew();
        while (!_stopped)
        {
            var late = running.Elapsed - TimeSpan.FromTicks(Frame * MediaClock.Period.Ticks);
            if (late < TimeSpan.Zero)
            {
                Thread.Sleep((int)Math.Ceiling(-late.TotalMilliseconds));
                continue;
            }

            var missed = (long)(late / MediaClock.Period);
            if (missed > MaxCatchUpFrames)
            {
                Interlocked.Add(ref _frame, missed - (MaxCatchUpFrames / 2));
                Log.Stalled(logger, (long)late.TotalMilliseconds);
            }

            Tick();
        }
    }
}
