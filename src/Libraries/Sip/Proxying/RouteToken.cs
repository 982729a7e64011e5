using System.Buffers.Binary;
using System.Net;

namespace Ng911.Sip;

/// <summary>A proxy's neighbour in a dialog.</summary>
/// <param name="IsPinned">Requests go here whatever their URI says, as to a peer behind NAT.</param>
internal sealed record Hop(SipEndPoint EndPoint, bool IsPinned);

/// <summary>What our Record-Route says about its dialog, as the flow token of RFC 5626 §5.2 does.</summary>
/// <param name="Id">Distinguishes this token from those of other attempts at the same call.</param>
/// <param name="Expires">In Unix minutes.</param>
internal sealed record RouteToken(ulong Id, uint Expires, Hop Upstream, Hop Downstream)
{
    private const int HeadBytes = 12;
    private const int PinnedBit = 0x10;
    private const int Ipv6Bit = 0x20;

    /// <summary>Only for bytes whose signature has been checked.</summary>
    public static RouteToken Read(ReadOnlySpan<byte> bytes)
    {
        var hops = bytes[HeadBytes..];
        return new RouteToken(
            BinaryPrimitives.ReadUInt64BigEndian(bytes),
            BinaryPrimitives.ReadUInt32BigEndian(bytes[8..]),
            ReadHop(ref hops),
            ReadHop(ref hops));
    }

    /// <returns>The number of bytes written.</returns>
    public int Write(Span<byte> bytes)
    {
        BinaryPrimitives.WriteUInt64BigEndian(bytes, Id);
        BinaryPrimitives.WriteUInt32BigEndian(bytes[8..], Expires);
        var length = HeadBytes + WriteHop(Upstream, bytes[HeadBytes..]);
        return length + WriteHop(Downstream, bytes[length..]);
    }

    // A byte for the transport and the flags, two for the port, and the address.
    private static int WriteHop(Hop hop, Span<byte> bytes)
    {
        hop.EndPoint.Address.TryWriteBytes(bytes[3..], out var length);
        bytes[0] = (byte)((int)hop.EndPoint.Transport | (hop.IsPinned ? PinnedBit : 0) | (length > 4 ? Ipv6Bit : 0));
        BinaryPrimitives.WriteUInt16BigEndian(bytes[1..], (ushort)hop.EndPoint.EndPoint.Port);
        return 3 + length;
    }

    private static Hop ReadHop(ref ReadOnlySpan<byte> bytes)
    {
        var (flags, length) = (bytes[0], (bytes[0] & Ipv6Bit) == 0 ? 4 : 16);
        var address = new IPEndPoint(new IPAddress(bytes.Slice(3, length)), BinaryPrimitives.ReadUInt16BigEndian(bytes[1..]));
        bytes = bytes[(3 + length)..];
        return new Hop(new SipEndPoint((SipTransport)(flags & 0x0f), address), (flags & PinnedBit) != 0);
    }
}
