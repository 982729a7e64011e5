namespace Ng911.Media;

/// <summary>The peer's current key, and its previous key for a short time after a change (RFC 4568 §7.1.4).</summary>
internal sealed class PeerKeys(SrtpKey key, MediaClock clock) : IDisposable
{
    // The peer uses its old key until our answer reaches it. SIP stops retransmitting the answer after this long.
    private static readonly TimeSpan RekeyTimeout = TimeSpan.FromSeconds(32);
    private static readonly TimeSpan LatePacketGrace = TimeSpan.FromSeconds(1);

    private SrtpReceiver _current = new(key);
    private SrtpReceiver? _previous;
    private TimeSpan _previousExpiresAt;

    /// <summary>A key that is already in use keeps its replay windows and rollover counters.</summary>
    public void Change(SrtpKey next)
    {
        if (next.IsSameAs(_current.Key))
        {
            return;
        }

        if (next.IsSameAs(_previous?.Key))
        {
            (_current, _previous) = (_previous!, _current);
        }
        else
        {
            _previous?.Dispose();
            (_current, _previous) = (new SrtpReceiver(next, _current.RtpSources), _current);
        }

        _previousExpiresAt = clock.Now + RekeyTimeout;
    }

    /// <summary>Decrypts in place. Returns the packet, or an empty span if neither key authenticates it.</summary>
    public Span<byte> Unprotect(Span<byte> datagram, bool isRtcp)
    {
        var packet = isRtcp ? _current.UnprotectRtcp(datagram) : _current.UnprotectRtp(datagram);
        if (_previous is null || clock.Now >= _previousExpiresAt)
        {
            return packet;
        }

        if (packet.IsEmpty)
        {
            return isRtcp ? _previous.UnprotectRtcp(datagram) : _previous.UnprotectRtp(datagram);
        }

        // The peer has switched to the new key, so the old one is needed only for delayed packets.
        if (_previousExpiresAt > clock.Now + LatePacketGrace)
        {
            _previousExpiresAt = clock.Now + LatePacketGrace;
        }

        return packet;
    }

    public void Dispose()
    {
        _current.Dispose();
        _previous?.Dispose();
    }
}
