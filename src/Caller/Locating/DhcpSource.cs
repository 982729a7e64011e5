using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Ng911.Location;

namespace Ng911.Caller;

/// <summary>
/// Asks the DHCP server of one link by DHCPINFORM (RFC 2131 §3.4), which leaves the lease alone. It needs port 68.
/// </summary>
public sealed class DhcpSource(string link) : LocationSource
{
    private const byte CivicOption = 99;
    private const byte GeoConfOption = 123;
    private const byte GeoLocOption = 144;
    private const int OptionsAt = 240;
    private const int Tries = 4;

    public override string Name => "DHCP";

    public override async Task RunAsync(Action<Place> found, TimeProvider time, CancellationToken cancellation)
    {
        const int SocketLevel = 1, BindToDevice = 25;
        var (inform, reply) = (Inform(), new byte[1500]);
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { EnableBroadcast = true };
        socket.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
        socket.SetRawSocketOption(SocketLevel, BindToDevice, Encoding.UTF8.GetBytes(link));
        socket.Bind(new IPEndPoint(IPAddress.Any, 68));
        var receiving = socket.ReceiveAsync(reply, cancellation).AsTask();
        for (var tried = 0; tried < Tries; tried++)
        {
            await socket.SendToAsync(inform, new IPEndPoint(IPAddress.Broadcast, 67), cancellation);
            var silence = Task.Delay(TimeSpan.FromSeconds(1 << tried), time, cancellation);
            while (await Task.WhenAny(receiving, silence) == receiving)
            {
                var length = await receiving;
                if (length > OptionsAt && IsReplyTo(inform, reply))
                {
                    found(PlaceIn(reply[..length]) ?? throw new IOException("the server gave no usable option 99, 123 or 144"));
                    return;
                }

                receiving = socket.ReceiveAsync(reply, cancellation).AsTask();
            }
        }

        throw new IOException($"no server answered on {link}");
    }

    internal static Place? PlaceIn(byte[] reply)
    {
        const byte Overload = 52;
        Dictionary<byte, byte[]> options = [];
        Collect(reply.AsSpan(OptionsAt), options);

        // RFC 2132 §9.3: options may run on into the fields for a boot file and a server's name.
        var overload = options.GetValueOrDefault(Overload) is [var flags] ? flags : 0;
        Collect((overload & 1) == 0 ? [] : reply.AsSpan(108, 128), options);
        Collect((overload & 2) == 0 ? [] : reply.AsSpan(44, 64), options);
        return WireLocation.Join(
            WireLocation.Civic(options.GetValueOrDefault(CivicOption)),
            WireLocation.Coordinates(options.GetValueOrDefault(GeoLocOption), hasUncertainty: true)
                ?? WireLocation.Coordinates(options.GetValueOrDefault(GeoConfOption), hasUncertainty: false),
            "DHCP");
    }

    private static bool IsReplyTo(byte[] request, byte[] reply) =>
        reply[0] == 2 && reply.AsSpan(4, 4).SequenceEqual(request.AsSpan(4, 4));

    // RFC 3396: a long option comes as several with the same code.
    private static void Collect(ReadOnlySpan<byte> bytes, Dictionary<byte, byte[]> options)
    {
        while (bytes.TrimStart((byte)0) is [not 255 and var code, var length, .. var rest] && length <= rest.Length)
        {
            options[code] = [.. options.GetValueOrDefault(code, []), .. rest[..length]];
            bytes = rest[length..];
        }
    }

    private byte[] Inform()
    {
        var card = Link.Named(link);
        var address = card.GetIPProperties().UnicastAddresses.Select(each => each.Address)
            .FirstOrDefault(each => each.AddressFamily == AddressFamily.InterNetwork)
            ?? throw new IOException($"{link} has no IPv4 address");

        // A request from an Ethernet card; then the magic cookie, the type INFORM, the largest reply, and the options wanted.
        var message = new byte[300];
        byte[] head = [1, 1, 6, 0, .. RandomNumberGenerator.GetBytes(4), 0, 0, 0, 0, .. address.GetAddressBytes()];
        byte[] options = [99, 130, 83, 99, 53, 1, 8, 57, 2, 0x05, 0xc0, 55, 3, CivicOption, GeoLocOption, GeoConfOption, 255];
        head.CopyTo(message, 0);
        card.GetPhysicalAddress().GetAddressBytes().CopyTo(message, 28);
        options.CopyTo(message, OptionsAt - 4);
        return message;
    }
}
