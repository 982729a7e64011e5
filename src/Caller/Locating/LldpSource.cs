using System.Buffers.Binary;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Ng911.Location;

namespace Ng911.Caller;

/// <summary>
/// Listens for the location that a switch gives its port by LLDP-MED (ANSI/TIA-1057). It needs Linux's packet sockets.
/// </summary>
public sealed class LldpSource(string link) : LocationSource
{
    private const short EtherType = unchecked((short)0x88cc);
    private const int Organisational = 127;

    private static readonly byte[] NearestBridge = [0x01, 0x80, 0xc2, 0x00, 0x00, 0x0e];

    public override string Name => "LLDP-MED";

    public override async Task RunAsync(Action<Place> found, TimeProvider time, CancellationToken cancellation)
    {
        const int PacketLevel = 263, AddMembership = 1;
        var card = Link.Named(link);
        var port = new LinkEndPoint(card.GetIPProperties().GetIPv4Properties().Index);
        using var socket = new Socket(
            AddressFamily.Packet, SocketType.Raw, (ProtocolType)(ushort)IPAddress.HostToNetworkOrder(EtherType));
        socket.Bind(port);
        socket.SetRawSocketOption(
            PacketLevel,
            AddMembership,
            [.. BitConverter.GetBytes(port.Index), 0, 0, .. BitConverter.GetBytes((ushort)6), .. NearestBridge, 0, 0]);
        await socket.SendAsync(Greeting(card.GetPhysicalAddress().GetAddressBytes()), cancellation);
        var frame = new byte[1518];
        while (true)
        {
            var length = await socket.ReceiveAsync(frame, cancellation);
            if (PlaceIn(frame.AsSpan(0, length)) is { } place)
            {
                found(place);
            }
        }
    }

    internal static Place? PlaceIn(ReadOnlySpan<byte> frame)
    {
        Place? civic = null, coordinates = null;
        for (var rest = frame[Math.Min(14, frame.Length)..]; rest is [var high, var low, .. var after]
            && ((high & 1) << 8 | low) is var length && length <= after.Length; rest = after[length..])
        {
            // TIA's location, as coordinates or as an address with its length.
            if (high >> 1 == Organisational && after[..length] is [0x00, 0x12, 0xbb, 3, var format, .. var data])
            {
                coordinates ??= format == 1 ? WireLocation.Coordinates(data, hasUncertainty: false) : null;
                civic ??= format == 2 && data is [var size, .. var address] && size <= address.Length
                    ? WireLocation.Civic(address[..size])
                    : null;
            }
        }

        return WireLocation.Join(civic, coordinates, "LLDP-MED");
    }

    // A switch says nothing of location until it has heard a MED endpoint, and then says it at once.
    private static byte[] Greeting(byte[] address)
    {
        static byte[] Tlv(int type, params byte[] value) => [(byte)(type << 1), (byte)value.Length, .. value];
        return
        [
            .. NearestBridge, .. address, 0x88, 0xcc,
            .. Tlv(1, [4, .. address]), .. Tlv(2, [3, .. address]), .. Tlv(3, 0, 120), // chassis, port, seconds to live
            .. Tlv(Organisational, 0x00, 0x12, 0xbb, 1, 0x00, 0x05, 3), // a telephone that can use a location
            .. Tlv(0),
        ];
    }

    /// <summary>Linux's <c>sockaddr_ll</c>.</summary>
    private sealed class LinkEndPoint(int index) : EndPoint
    {
        public int Index => index;

        public override AddressFamily AddressFamily => AddressFamily.Packet;

        public override EndPoint Create(SocketAddress socketAddress) => this;

        public override SocketAddress Serialize()
        {
            var address = new SocketAddress(AddressFamily.Packet, 20);
            BinaryPrimitives.WriteInt16BigEndian(address.Buffer.Span[2..], EtherType);
            MemoryMarshal.Write(address.Buffer.Span[4..], index);
            return address;
        }
    }
}
