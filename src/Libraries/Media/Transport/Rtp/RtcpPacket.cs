using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media;

internal enum RtcpType : byte
{
    SenderReport = 200,
    ReceiverReport = 201,
    SourceDescription = 202,
    Goodbye = 203,
    PayloadFeedback = 206,
}

/// <summary>The fields that we use from a compound RTCP packet (RFC 3550 §6.4, RFC 4585 §6.3.1, RFC 5104 §4.3.1).</summary>
/// <param name="SentAt">The middle 32 bits of a sender report's NTP time.</param>
/// <param name="Echo">The LSR and DLSR of the block that reports on us.</param>
internal readonly record struct RtcpPacket(uint Ssrc, uint? SentAt, (uint SentAt, uint Delay)? Echo, bool WantsKeyFrame)
{
    public const int PictureLoss = 1;
    private const int FullIntraRequest = 4;
    private const int BlockLength = 24;

    /// <summary>RFC 5761 §4: the second byte distinguishes RTCP from RTP.</summary>
    public static bool IsRtcp(ReadOnlySpan<byte> datagram) => datagram is [_, >= 192 and <= 223, ..];

    public static bool TryParse(ReadOnlySpan<byte> datagram, uint ourSsrc, out RtcpPacket packet)
    {
        packet = default;
        if (datagram.Length < 8 || !IsRtcp(datagram))
        {
            return false;
        }

        packet = packet with { Ssrc = ReadUInt32BigEndian(datagram[4..]) };
        while (datagram.Length >= 4)
        {
            var length = 4 * (ReadUInt16BigEndian(datagram[2..]) + 1);
            if (datagram[0] >> 6 != 2 || length > datagram.Length)
            {
                return false;
            }

            var count = datagram[0] & 0x1F;
            var part = datagram[..length];
            packet = (RtcpType)part[1] switch
            {
                RtcpType.SenderReport when length >= 28 =>
                    packet with { SentAt = ReadUInt32BigEndian(part[10..]), Echo = EchoIn(part[28..], count, ourSsrc) },
                RtcpType.ReceiverReport when length >= 8 =>
                    packet with { Echo = packet.Echo ?? EchoIn(part[8..], count, ourSsrc) },
                RtcpType.PayloadFeedback when count is PictureLoss or FullIntraRequest => packet with { WantsKeyFrame = true },
                _ => packet,
            };
            datagram = datagram[length..];
        }

        return datagram.IsEmpty;
    }

    private static (uint, uint)? EchoIn(ReadOnlySpan<byte> blocks, int count, uint ourSsrc)
    {
        for (; count > 0 && blocks.Length >= BlockLength; count--, blocks = blocks[BlockLength..])
        {
            var sentAt = ReadUInt32BigEndian(blocks[16..]);
            if (ReadUInt32BigEndian(blocks) == ourSsrc && sentAt > 0)
            {
                return (sentAt, ReadUInt32BigEndian(blocks[20..]));
            }
        }

        return null;
    }
}
