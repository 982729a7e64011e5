using System.Net;
using System.Net.Sockets;
using Microsoft.Extensions.Logging;

namespace Ng911.Media;

/// <summary>An even port for RTP and the next for RTCP (RFC 3550 §11).</summary>
internal sealed record PortPair(UdpPort Rtp, UdpPort Rtcp);

/// <summary>
/// Hands out the pair that has been free longest, so that the last packets of an ended call do not reach a new one. Thread-safe.
/// </summary>
internal sealed class PortPool
{
    private const int TriesWithoutRange = 64;

    private readonly Lock _gate = new();
    private readonly IReadOnlyList<IPAddress> _addresses;
    private readonly ILogger _logger;
    private readonly Queue<int>? _free;
    private int _inUse;

    public PortPool(IPAddress address, int firstPort, int lastPort, ILogger logger)
        : this([address], firstPort, lastPort, logger)
    {
    }

    public PortPool(IReadOnlyList<IPAddress> addresses, int firstPort, int lastPort, ILogger logger)
    {
        _addresses = addresses;
        _logger = logger;
        ArgumentOutOfRangeException.ThrowIfNegative(firstPort);
        if (firstPort != 0)
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(lastPort, firstPort);
            ArgumentOutOfRangeException.ThrowIfGreaterThan(lastPort, IPEndPoint.MaxPort);
            _free = new Queue<int>(Enumerable.Range(firstPort, lastPort - firstPort).Where(int.IsEvenInteger));
        }
    }

    public int InUse => Volatile.Read(ref _inUse);

    /// <param name="family">If the pool has no address of this family, its first address is used.</param>
    public PortPair? Take(AddressFamily? family = null)
    {
        var address = _addresses.FirstOrDefault(each => each.AddressFamily == family) ?? _addresses[0];
        lock (_gate)
        {
            for (var tries = _free?.Count ?? TriesWithoutRange; tries > 0; tries--)
            {
                var port = _free?.Dequeue() ?? 0;
                try
                {
                    var pair = Bind(address, port);
                    _inUse += 2;
                    return pair;
                }
                catch (SocketException error)
                {
                    _free?.Enqueue(port);
                    if (error.SocketErrorCode is not (SocketError.AddressAlreadyInUse or SocketError.AccessDenied))
                    {
                        Log.NoPort(_logger, error.Message);
                        return null;
                    }
                }
            }
        }

        Log.NoPort(_logger, "all are in use");
        return null;
    }

    public void Return(PortPair pair)
    {
        pair.Rtp.Dispose();
        pair.Rtcp.Dispose();
        lock (_gate)
        {
            _free?.Enqueue(pair.Rtp.Number);
            _inUse -= 2;
        }
    }

    private PortPair Bind(IPAddress address, int port)
    {
        var first = new UdpPort(address, port, _logger);
        try
        {
            // For port 0 the system picks any port, which may be the even or the odd one of a pair.
            var other = new UdpPort(address, first.Number ^ 1, _logger);
            return first.Number < other.Number ? new PortPair(first, other) : new PortPair(other, first);
        }
        catch (SocketException)
        {
            first.Dispose();
            throw;
        }
    }
}
