using System.Net;
using Microsoft.Extensions.Logging;

namespace Ng911.Media;

/// <summary>
/// Creates conferences and runs them on a media thread, one frame every 20 ms. All public members of this library are
/// thread-safe, never wait for I/O, and do nothing once their object is disposed. Events are raised on the media thread, outside
/// any lock. A handler may call the library, but a slow handler delays every call on that thread.
/// </summary>
public sealed class MediaEngine : IDisposable
{
    private readonly MediaLoop _loop;
    private readonly TimeProvider _time;
    private readonly ILogger _logger;

    // All conferences share these four, so each is thread-safe.
    private readonly PortPool _ports;
    private readonly CodecTable _codecs;
    private readonly DiskWriter _disk = new();
    private readonly RateLimitedErrorLog _errors;

    /// <param name="address">The local address that RTP binds to.</param>
    /// <param name="firstPort">The lowest port to use, or 0 for any that are free.</param>
    /// <param name="time">Gives the time of day. Frames always follow the real clock, as the peers' frames do.</param>
    public MediaEngine(IPAddress address, int firstPort, int lastPort, TimeProvider time, ILogger logger)
        : this([address], firstPort, lastPort, time, logger)
    {
    }

    /// <summary>Binds to an IPv4 and an IPv6 address. <see cref="Participant.Family"/> chooses between them.</summary>
    public MediaEngine(IReadOnlyList<IPAddress> addresses, int firstPort, int lastPort, TimeProvider time, ILogger logger)
        : this(new PortPool(addresses, firstPort, lastPort, logger), CodecTable.Default, time, logger)
    {
        _loop.Start();
    }

    /// <summary>An engine with no media thread, for tests that call <see cref="Tick"/> themselves.</summary>
    internal MediaEngine(PortPool ports, CodecTable codecs, TimeProvider time, ILogger logger)
    {
        _ports = ports;
        _codecs = codecs;
        _time = time;
        _logger = logger;
        _errors = new RateLimitedErrorLog(logger);
        _loop = new MediaLoop(logger);
    }

    /// <summary>The UDP ports that are bound: two for each open stream.</summary>
    public int PortsInUse => _ports.InUse;

    /// <summary>How many frames have passed. If it stops growing, the media thread is stuck.</summary>
    public long Frames => _loop.Frame;

    public Conference CreateConference() => CreateConference(_loop);

    /// <summary>Ends every conference. Await each <see cref="Recording.Finished"/> before the process exits.</summary>
    public void Dispose()
    {
        foreach (var conference in _loop.Stop())
        {
            conference.Dispose();
        }
    }

    /// <summary>Creates a conference that the given loop ticks. Whoever owns the loop must end its conferences.</summary>
    internal Conference CreateConference(MediaLoop loop)
    {
        var clock = new MediaClock(_time, loop.Frame);
        var conference = new Conference(clock, _ports, loop.Watch, _codecs, _disk, _errors, _logger, ended: loop.Remove);
        if (!loop.TryAdd(conference))
        {
            conference.Dispose();
        }

        return conference;
    }

    internal void Tick() => _loop.Tick();
}
