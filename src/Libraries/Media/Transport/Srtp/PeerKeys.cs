namespace Ng911.Media;

/// <summary>The peer's key and, while packets under it may still come, the one before (RFC 4568 §7.1.4).</summary>
internal sealed class PeerKeys(SrtpKey key, MediaClock clock) : IDisposable
{
    // The peer keeps to its old key until our answer reaches it, and signalling gives up on that after this long.
    private static readonly TimeSpan LongestHandover = TimeSpan.FromSeconds(32);
    private static readonly TimeSpan Stragglers = TimeSpan.FromSeconds(1);

    private SrtpReceiver _current = new(key);
    private SrtpReceiver? _former;
    private TimeSpan _formerEndsAt;

    /// <summary>A key that is already in use keeps its replay windows and rollover counters.</summary>
    public void Change(SrtpKey next)
    {
        if (next.IsSameAs(_current.Key))
        {
            return;
        }

        if (next.IsSameAs(_former?.Key))
        {
            (_current, _former) = (_former!, _current);
        }
        else
        {
            _former?.Dispose();
            (_current, _former) = (new SrtpReceiver(next, _current.RtpSources), _current);
        }

        _formerEndsAt = clock.Now + LongestHandover;
    }

    /// <summary>Decrypts in place. Returns the packet, or nothing if neither key vouches for it.</summary>
    public Span<byte> Unprotect(Span<byte> datagram, bool isRtcp)
    {
        var packet = isRtcp ? _current.UnprotectRtcp(datagram) : _current.UnprotectRtp(datagram);
        if (_former is null || clock.Now >= _formerEndsAt)
        {
            return packet;
        }

        if (packet.IsEmpty)
        {
            return isRtcp ? _former.UnprotectRtcp(datagram) : _former.UnprotectRtp(datagram);
        }

        _formerEndsAt = _formerEndsAt < clock.Now + Stragglers ? _formerEndsAt : clock.Now + Stragglers;
        return packet;
    }

    public void Dispose()
    {
        _current.Dispose();
        _former?.Dispose();
    }
}
