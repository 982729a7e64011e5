using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media;

/// <summary>
/// Checks and decrypts a peer's packets under one master key (RFC 3711 §3.3, §3.4). A rejected packet changes neither the
/// receiver's state nor its own bytes.
/// </summary>
/// <param name="earlier">The replay windows of the peer's previous key.</param>
internal sealed class SrtpReceiver(SrtpKey key, SourceWindows? earlier = null) : IDisposable
{
    private readonly SessionKeys _rtp = SessionKeys.ForRtp(key);
    private readonly SessionKeys _rtcp = SessionKeys.ForRtcp(key);
    private readonly SourceWindows _rtcpSources = new();

    public SrtpKey Key => key;

    public SourceWindows RtpSources { get; } = new();

    /// <summary>Decrypts in place. Returns the RTP packet, or nothing if the datagram is forged, damaged or a replay.</summary>
    public Span<byte> UnprotectRtp(Span<byte> datagram)
    {
        var packet = datagram[..Math.Max(0, datagram.Length - key.Mki.Length - key.RtpTagLength)];
        var header = RtpPacket.HeaderLength(packet);
        if (header > packet.Length || !datagram[packet.Length..].StartsWith(key.Mki) || RtpSources.Packets >= key.RtpLifetime)
        {
            return [];
        }

        var ssrc = ReadUInt32BigEndian(packet[8..]);
        if (AuthenticIndex(packet, ssrc, datagram[^key.RtpTagLength..]) is not { } index)
        {
            return [];
        }

        RtpSources.Use(ssrc, index);
        _rtp.Cipher.Apply(packet[header..], ssrc, index);
        return packet;
    }

    /// <summary>Decrypts in place. Returns the RTCP packet, or nothing if the datagram is forged, damaged or a replay.</summary>
    public Span<byte> UnprotectRtcp(Span<byte> datagram)
    {
        var length = datagram.Length - sizeof(uint) - key.Mki.Length - SrtpKey.RtcpTagLength;
        if (length < SrtpSender.RtcpHeader || !datagram[(length + sizeof(uint))..].StartsWith(key.Mki)
            || _rtcpSources.Packets >= key.RtcpLifetime)
        {
            return [];
        }

        var packet = datagram[..length];
        var ssrc = ReadUInt32BigEndian(packet[4..]);
        var word = ReadUInt32BigEndian(datagram[length..]);
        var index = word & ~SrtpSender.Encrypted;
        var isReplay = _rtcpSources.Of(ssrc) is { } window && !window.IsFresh(index);
        if (isReplay || !_rtcp.Verify(packet, word, datagram[^SrtpKey.RtcpTagLength..]))
        {
            return [];
        }

        _rtcpSources.Use(ssrc, index);
        if ((word & SrtpSender.Encrypted) != 0)
        {
            _rtcp.Cipher.Apply(packet[SrtpSender.RtcpHeader..], ssrc, index);
        }

        return packet;
    }

    public void Dispose()
    {
        _rtp.Dispose();
        _rtcp.Dispose();
    }

    private long? AuthenticIndex(ReadOnlySpan<byte> packet, uint ssrc, ReadOnlySpan<byte> tag)
    {
        var sequence = ReadUInt16BigEndian(packet[2..]);
        if (RtpSources.Of(ssrc) is { } window)
        {
            var index = window.Estimate(sequence);
            return window.IsFresh(index) && _rtp.Verify(packet, (uint)(index >> 16), tag) ? index : null;
        }

        // A new source's rollover counter is zero, or one if it wrapped before we heard it. After a change of key it may have
        // continued (RFC 3711 §3.3.1) or restarted (RFC 4568 §7.1.4). Each possible value is tried against the tag.
        var carried = (earlier?.Of(ssrc)?.Estimate(sequence) ?? 0) >> 16;
        ReadOnlySpan<long> rollovers = carried > 1 ? [0, 1, carried] : [0, 1];
        foreach (var rollover in rollovers)
        {
            if (_rtp.Verify(packet, (uint)rollover, tag))
            {
                return (rollover << 16) | sequence;
            }
        }

        return null;
    }
}
