using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ng911.Support;

/// <summary>A <see cref="Peer"/> on a loopback port, over UDP and (unless told not to) TCP.</summary>
public sealed class SocketPeer : Peer, IDisposable
{
    private readonly UdpClient _udp;
    private readonly TcpListener? _tcp;
    private readonly System.Collections.Concurrent.ConcurrentBag<Socket> _connections = [];

    public SocketPeer(string user, string address = "127.0.0.1", bool takesTcp = true)
        : base(user, new IPEndPoint(IPAddress.Parse(address), Ports.Free()))
    {
        _udp = new UdpClient(EndPoint);
        _tcp = takesTcp ? new TcpListener(EndPoint) : null;
        _tcp?.Start();
        Run(ReadDatagramAsync);
        if (_tcp is not null)
        {
            Run(async () => Read(await _tcp.AcceptSocketAsync()));
        }
    }

    public override Wire Send(Wire message, IPEndPoint to)
    {
        _udp.Send(message.ToBytes(), to);
        return message;
    }

    /// <summary>Opens a connection whose messages reach the inbox too.</summary>
    public Socket Connect(IPEndPoint to)
    {
        var socket = new Socket(to.AddressFamily, SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        socket.Bind(new IPEndPoint(EndPoint.Address, 0));
        socket.Connect(to);
        Read(socket);
        return socket;
    }

    public void CloseConnections()
    {
        while (_connections.TryTake(out var connection))
        {
            connection.Dispose();
        }
    }

    public void Dispose()
    {
        _udp.Dispose();
        _tcp?.Dispose();
        CloseConnections();
    }

    // Repeats a step until its socket closes, which is how every one of them ends.
    private static void Run(Func<Task> step) => Task.Run(async () =>
    {
        while (true)
        {
            await step();
        }
    });

    private async Task ReadDatagramAsync()
    {
        var datagram = await _udp.ReceiveAsync();
        var text = Encoding.Latin1.GetString(datagram.Buffer);
        Receive(new Wire(text) { SendBack = reply => Send(reply, datagram.RemoteEndPoint) });
    }

    private void Read(Socket connection)
    {
        var (buffer, pending) = (new byte[65_536], "");
        _connections.Add(connection);
        Run(async () =>
        {
            var count = await connection.ReceiveAsync(buffer);
            pending += count > 0 ? Encoding.Latin1.GetString(buffer, 0, count) : throw new EndOfStreamException();
            while ((pending = pending.TrimStart('\r', '\n')).IndexOf("\r\n\r\n", StringComparison.Ordinal) is > 0 and var head
                && head + 4 + int.Parse(new Wire(pending)["Content-Length"], CultureInfo.InvariantCulture) is var length
                && length <= pending.Length)
            {
                Receive(new Wire(pending[..length]) { Transport = "tcp", SendBack = reply => connection.Send(reply.ToBytes()) });
                pending = pending[length..];
            }
        });
    }
}
