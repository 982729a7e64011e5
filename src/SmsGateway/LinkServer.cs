using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.Sip;

namespace Ng911.SmsGateway;

/// <summary>The server at the other end of a link: the <c>Server</c> and <c>Tls</c> keys of its section.</summary>
/// <param name="Tls">Null for a plain connection.</param>
internal sealed record LinkServer(DnsEndPoint EndPoint, Certificates? Tls)
{
    private static readonly ValueForm<DnsEndPoint> ServerForm = ValueForms.Of(
        text => SipUri.Read("sip:" + text) is { User: null, Port: > 0 and int port } uri
            ? new DnsEndPoint(uri.Host.Trim('[', ']'), port)
            : null,
        "a host and a port, such as \"192.0.2.10:2775\"");

    /// <summary>Whether the password and the texts would cross a network unencrypted.</summary>
    public bool IsExposed => Tls is null && !IsLoopback(EndPoint.Host);

    public static LinkServer Read(Settings link, Certificates certificates) =>
        new(link.Required("Server", ServerForm), link.Optional("Tls", ValueForms.Boolean, false) ? certificates : null);

    /// <summary>TLS begins at once: neither SMPP nor XEP-0114 has a way to start it later.</summary>
    public async Task<Stream> ConnectAsync(CancellationToken cancellation)
    {
        var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        try
        {
            await socket.ConnectAsync(EndPoint, cancellation);
            var plain = new NetworkStream(socket, ownsSocket: true);
            if (Tls is null)
            {
                return plain;
            }

            var secured = new SslStream(plain);
            await secured.AuthenticateAsClientAsync(Tls.ForClient(EndPoint.Host), cancellation);
            return secured;
        }
        catch
        {
            socket.Dispose();
            throw;
        }
    }

    public override string ToString() => $"{EndPoint.Host}:{EndPoint.Port}";

    private static bool IsLoopback(string host) => IPAddress.TryParse(host, out var address)
        ? IPAddress.IsLoopback(address)
        : host.Equals("localhost", StringComparison.OrdinalIgnoreCase);
}
