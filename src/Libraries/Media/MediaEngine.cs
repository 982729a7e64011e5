using System.Diagnostics;
using System.Net;
using Microsoft.Extensions.Logging;

namespace Ng911.Media;

/// <summary>
/// Runs every conference from one 20 ms clock thread. All public members of this library are thread-safe, never wait for I/O and
/// do nothing once their object is disposed. Events are raised on the clock thread, outside any lock: a handler may call back in,
/// but while it runs every call waits.
/// </summary>
public sealed class MediaEngine : IDisposable
{
    // After a short stall the missed frames are made up. After a long one they are of no use to any listener's jitter buffer.
    private const int MostFramesMadeUp = 10;

    private readonly Lock _gate = new();
    private readonly List<Conference> _conferences = [];
    private readonly List<Conference> _round = [];
    private TimeSpan _quietUntil;
    private volatile bool _disposed;

    /// <param name="address">The local address that RTP binds to.</param>
    /// <param name="firstPort">The lowest port to use, or 0 for any that are free.</param>
    /// <param name="time">Gives the time of day. Frames are always paced by the real clock, because the peers' are.</param>
    public MediaEngine(IPAddress address, int firstPort, int lastPort, TimeProvider time, ILogger logger)
        : this([address], firstPort, lastPort, time, logger)
    {
    }

    /// <summary>The same, with an address for IPv4 and one for IPv6. <see cref="Participant.Family"/> chooses between them.</summary>
    public MediaEngine(IReadOnlyList<IPAddress> addresses, int firstPort, int lastPort, TimeProvider time, ILogger logger)
        : this(new PortPool(addresses, firstPort, lastPort, logger), time, logger)
    {
        new Thread(Run) { Name = "Media clock", IsBackground = true, Priority = ThreadPriority.Highest }.Start();
    }

    /// <summary>An engine with no clock thread, for tests that call <see cref="Tick"/> themselves.</summary>
    internal MediaEngine(PortPool ports, TimeProvider time, ILogger logger)
    {
        Ports = ports;
        Clock = new MediaClock(time);
        Logger = logger;
    }

    /// <summary>The UDP ports that are bound: two for each open stream.</summary>
    public int PortsInUse => Ports.InUse;

    /// <summary>How many frames have passed. A watchdog can tell by this that the clock thread is stuck.</summary>
    public long Frames => Clock.Frame;

    internal PortPool Ports { get; }

    internal MediaClock Clock { get; }

    internal ILogger Logger { get; }

    internal DiskWriter Disk { get; } = new();

    public Conference CreateConference()
    {
        var conference = new Conference(this);
        lock (_gate)
        {
            if (!_disposed)
            {
                _conferences.Add(conference);
                return conference;
            }
        }

        conference.Dispose();
        return conference;
    }

    /// <summary>Ends every conference. Await each <see cref="Recording.Finished"/> before the process exits.</summary>
    public void Dispose()
    {
        Conference[] open;
        lock (_gate)
        {
            _disposed = true;
            open = [.. _conferences];
        }

        foreach (var conference in open)
        {
            conference.Dispose();
        }
    }

    internal void Forget(Conference conference)
    {
        lock (_gate)
        {
            _conferences.Remove(conference);
        }
    }

    /// <summary>Moves every conference on by a frame, always in one order, so that a leg's packets are evenly spaced.</summary>
    internal void Tick()
    {
        Clock.Advance(1);
        lock (_gate)
        {
            _round.AddRange(_conferences);
        }

        foreach (var conference in _round)
        {
            conference.Tick();
        }

        _round.Clear();
    }

    /// <summary>Logs what was thrown on the clock thread. It may recur on every frame, so once a second at most.</summary>
    internal void Survive(Exception error)
    {
        if (Clock.Now >= _quietUntil)
        {
            _quietUntil = Clock.Now + TimeSpan.FromSeconds(1);
            Log.Survived(Logger, error);
        }
    }

    private void Run()
    {
        var running = Stopwatch.StartNew();
        while (!_disposed)
        {
            var late = running.Elapsed - Clock.Now;
            if (late < TimeSpan.Zero)
            {
                Thread.Sleep((int)Math.Ceiling(-late.TotalMilliseconds));
                continue;
            }

            var missed = (long)(late / MediaClock.Period);
            if (missed > MostFramesMadeUp)
            {
                Clock.Advance(missed - (MostFramesMadeUp / 2));
                Log.Stalled(Logger, (long)late.TotalMilliseconds);
            }

            Tick();
        }
    }
}
