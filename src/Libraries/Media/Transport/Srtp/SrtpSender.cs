using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media;

/// <summary>Protects one source's packets under one master key (RFC 3711 §3.3, §3.4).</summary>
internal sealed class SrtpSender(SrtpKey key) : IDisposable
{
    /// <summary>SRTCP's E flag, which shares a word with the index.</summary>
    public const uint Encrypted = 1u << 31;

    /// <summary>SRTCP leaves the first header and its SSRC readable.</summary>
    public const int RtcpHeader = 8;

    private readonly SessionKeys _rtp = SessionKeys.ForRtp(key);
    private readonly SessionKeys _rtcp = SessionKeys.ForRtcp(key);
    private readonly ReplayWindow _sent = new();
    private long _rtpCount;
    private uint _rtcpIndex;

    /// <summary>The bytes that an RTP packet grows by.</summary>
    public int RtpOverhead => key.Mki.Length + key.RtpTagLength;

    /// <summary>Protects the packet at the start of a buffer. Returns the datagram, or nothing if it must not be sent.</summary>
    public ReadOnlySpan<byte> ProtectRtp(Span<byte> buffer, int length)
    {
        // §9.1: reusing an index would reveal both payloads. Relayed video is out of order, so a window tracks the used indices.
        var packet = buffer[..length];
        var index = _sent.Estimate(ReadUInt16BigEndian(packet[2..]));
        if (!_sent.IsFresh(index) || index >= SrtpKey.RtpIndices || _rtpCount >= key.RtpLifetime)
        {
            return [];
        }

        _sent.Use(index);
        _rtpCount++;
        _rtp.Cipher.Apply(packet[RtpPacket.HeaderLength(packet)..], ReadUInt32BigEndian(packet[8..]), index);
        key.Mki.CopyTo(buffer[length..]);
        _rtp.Sign(packet, (uint)(index >> 16), buffer.Slice(length + key.Mki.Length, key.RtpTagLength));
        return buffer[..(length + RtpOverhead)];
    }

    /// <inheritdoc cref="ProtectRtp"/>
    public ReadOnlySpan<byte> ProtectRtcp(Span<byte> buffer, int length)
    {
        if (_rtcpIndex >= key.RtcpLifetime)
        {
            return [];
        }

        var packet = buffer[..length];
        var index = _rtcpIndex++;
        var tagAt = length + sizeof(uint) + key.Mki.Length;
        _rtcp.Cipher.Apply(packet[RtcpHeader..], ReadUInt32BigEndian(packet[4..]), index);
        WriteUInt32BigEndian(buffer[length..], Encrypted | index);
        key.Mki.CopyTo(buffer[(length + sizeof(uint))..]);
        _rtcp.Sign(packet, Encrypted | index, buffer.Slice(tagAt, SrtpKey.RtcpTagLength));
        return buffer[..(tagAt + SrtpKey.RtcpTagLength)];
    }

    public void Dispose()
    {
        _rtp.Dispose();
        _rtcp.Dispose();
    }
}
