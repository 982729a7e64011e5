using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Ng911.Bench;

/// <summary>
/// A hundred loopback addresses that are in no trunk send INVITEs, and open connections on which a message never ends.
/// </summary>
internal sealed class StrangerFlood(IPEndPoint[] targets) : IDisposable
{
    private const int DatagramsPerSecond = 8000;
    private const int ConnectionsPerSecond = 120;

    private static readonly byte[] Unfinished =
        Wire.Of("INVITE urn:service:sos SIP/2.0", ["Call-ID: unfinished"], new string('x', 4_000_000)).ToBytes()[..^1];

    private readonly SocketPeer[] _strangers =
        [.. Enumerable.Range(2, 100).Select(last => new SocketPeer("stranger", $"127.0.0.{last}", takesTcp: false))];

    private readonly List<Socket> _connections = [];

    public int Datagrams { get; private set; }

    public int Connections => _connections.Count;

    public async Task RunAsync(TimeSpan length)
    {
        var invites = Array.ConvertAll(_strangers, stranger => stranger.Sos(Bodies.Rochester).Text);
        for (var (clock, seconds) = (Stopwatch.StartNew(), 0.0); seconds < length.TotalSeconds; await Task.Delay(5))
        {
            seconds = Math.Min(clock.Elapsed.TotalSeconds, length.TotalSeconds);
            for (; Datagrams < seconds * DatagramsPerSecond; Datagrams++)
            {
                var who = Datagrams / targets.Length % _strangers.Length;
                var invite = new Wire(invites[who].Replace("z9hG4bK", $"z9hG4bK{Datagrams}"));
                _strangers[who].Send(invite, targets[Datagrams % targets.Length]);
            }

            while (Connections < seconds * ConnectionsPerSecond)
            {
                var from = _strangers[Connections / targets.Length % _strangers.Length].EndPoint.Address;
                _ = DribbleAsync(from, targets[Connections % targets.Length]);
            }
        }
    }

    public void Dispose() => Array.ForEach<IDisposable>([.. _strangers, .. _connections], part => part.Dispose());

    // Its task fails when the target closes the connection, which is what should happen.
    private async Task DribbleAsync(IPAddress from, IPEndPoint target)
    {
        var connection = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        _connections.Add(connection);
        connection.Bind(new IPEndPoint(from, 0));
        await connection.ConnectAsync(target);
        await connection.SendAsync(Unfinished);
    }
}
