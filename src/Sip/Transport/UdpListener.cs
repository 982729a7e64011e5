using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;

namespace Ng911.Sip;

/// <summary>One UDP socket, read by a thread of its own.</summary>
internal sealed class UdpListener(Socket socket, SipStackOptions options) : IDisposable
{
    private const int LargestDatagram = 65_535;
    private const int MostSenders = 1000;

    // Beyond this the loop is seconds behind, and the sender's retransmission will do better than a longer queue.
    private const int LongestBacklog = 5000;

    private readonly Dictionary<SocketAddress, Flow> _senders = [];
    private volatile bool _disposed;

    public SipEndPoint Bound { get; } = new(SipTransport.Udp, (IPEndPoint)socket.LocalEndPoint!);

    /// <summary>This thread runs the loop when it can, so it is in the kernel that datagrams pile up.</summary>
    public bool IsBacklogged
    {
        get
        {
            // Linux's SO_MEMINFO begins with the memory that the queue takes and the most that it may.
            const int SocketLevel = 1, MemoryInfo = 55, AThousandDatagrams = 1_500_000;
            Span<int> counters = stackalloc int[2];
            return OperatingSystem.IsLinux() && !_disposed
                && socket.GetRawSocketOption(SocketLevel, MemoryInfo, MemoryMarshal.AsBytes(counters)) > 0
                && counters[0] > Math.Min(AThousandDatagrams, counters[1] / 2);
        }
    }

    public void Start(EventLoop loop, Action<SipParseResult, Flow> receive) =>
        new Thread(() => Read(loop, receive)) { IsBackground = true, Name = $"SIP {Bound}" }.UnsafeStart();

    public Flow To(IPEndPoint peer) =>
        new UdpFlow(
            socket,
            options.AsSeenBy(peer.Address, LocalAddresses.SeenBy(Bound, peer.Address)),
            new SipEndPoint(SipTransport.Udp, peer));

    public void Dispose()
    {
        _disposed = true;
        socket.Dispose();
    }

    private void Read(EventLoop loop, Action<SipParseResult, Flow> receive)
    {
        var buffer = new byte[LargestDatagram];
        var sender = new SocketAddress(socket.AddressFamily);
        while (!_disposed)
        {
            int length;
            try
            {
                length = socket.ReceiveFrom(buffer, SocketFlags.None, sender);
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                // Either the listener is closing, or an ICMP error came back for an earlier datagram.
                continue;
            }

            if (length > 0 && loop.Backlog < LongestBacklog)
            {
                var (bytes, flow) = (buffer[..length], FlowFrom(sender));
                loop.Run(() => receive(SipParser.Parse(bytes), flow));
            }
        }
    }

    // Most datagrams come from a few peers, and each transaction keeps its flow for half a minute.
    private Flow FlowFrom(SocketAddress sender)
    {
        if (!_senders.TryGetValue(sender, out var flow))
        {
            if (_senders.Count >= MostSenders)
            {
                _senders.Clear();
            }

            var peer = (IPEndPoint)Bound.EndPoint.Create(sender);
            _senders[peer.Serialize()] = flow = To(peer);
        }

        return flow;
    }

    private sealed class UdpFlow(Socket socket, SipEndPoint local, SipEndPoint remote) : Flow(local, remote)
    {
        public override string? Send(byte[] bytes)
        {
            try
            {
                socket.SendTo(bytes, Remote.EndPoint);
                return null;
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                return error.Message;
            }
        }
    }
}
