using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media;

/// <summary>An RTP packet (RFC 3550 §5.1). Its payload points into the datagram.</summary>
internal readonly ref struct RtpPacket
{
    private const int FixedHeader = 12;

    public bool Marker { get; init; }

    public int PayloadType { get; init; }

    public ushort Sequence { get; init; }

    public uint Timestamp { get; init; }

    public uint Ssrc { get; init; }

    /// <summary>The first contributing source. Only text uses it, and text has one at most (RFC 9071 §3.1).</summary>
    public uint? Csrc { get; init; }

    public ReadOnlySpan<byte> Payload { get; init; }

    public int Length => FixedHeader + (Csrc is null ? 0 : 4) + Payload.Length;

    public static bool TryParse(ReadOnlySpan<byte> datagram, out RtpPacket packet)
    {
        packet = default;
        if (datagram.Length < FixedHeader || datagram[0] >> 6 != 2)
        {
            return false;
        }

        var contributors = datagram[0] & 0x0F;
        var start = HeaderLength(datagram);
        var end = datagram.Length - ((datagram[0] & 0x20) != 0 ? datagram[^1] : 0);
        if (start > end)
        {
            return false;
        }

        packet = new RtpPacket
        {
            Marker = datagram[1] >= 0x80,
            PayloadType = datagram[1] & 0x7F,
            Sequence = ReadUInt16BigEndian(datagram[2..]),
            Timestamp = ReadUInt32BigEndian(datagram[4..]),
            Ssrc = ReadUInt32BigEndian(datagram[8..]),
            Csrc = contributors > 0 ? ReadUInt32BigEndian(datagram[FixedHeader..]) : null,
            Payload = datagram[start..end],
        };
        return true;
    }

    /// <summary>The offset of the payload. For a truncated datagram it is past the end.</summary>
    public static int HeaderLength(ReadOnlySpan<byte> datagram)
    {
        if (datagram.Length < FixedHeader)
        {
            return FixedHeader;
        }

        var length = FixedHeader + (4 * (datagram[0] & 0x0F));
        if ((datagram[0] & 0x10) != 0)
        {
            // §5.3.1: an extension starts with two bytes for the profile, then its length in words.
            length += 4 + (datagram.Length < length + 4 ? 0 : 4 * ReadUInt16BigEndian(datagram[(length + 2)..]));
        }

        return length;
    }

    /// <summary>Fills a buffer of exactly <see cref="Length"/> bytes.</summary>
    public void WriteTo(Span<byte> datagram)
    {
        datagram[0] = (byte)(Csrc is null ? 0x80 : 0x81);
        datagram[1] = (byte)((Marker ? 0x80 : 0) | (PayloadType & 0x7F));
        WriteUInt16BigEndian(datagram[2..], Sequence);
        WriteUInt32BigEndian(datagram[4..], Timestamp);
        WriteUInt32BigEndian(datagram[8..], Ssrc);
        if (Csrc is { } csrc)
        {
            WriteUInt32BigEndian(datagram[FixedHeader..], csrc);
        }

        Payload.CopyTo(datagram[^Payload.Length..]);
    }
}
