using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using Ng911.Sockets;

namespace Ng911.Sip;

/// <summary>One UDP socket, read by a thread of its own.</summary>
internal sealed class UdpListener(Socket socket, SipStackOptions options, EventLoop loop, Strangers strangers) : IDisposable
{
    private const int LargestDatagram = 65_535;
    private const int MaxPeers = 1000;

    // How many datagrams Start discards at most. It is more than the socket's buffer holds, so only a flood reaches it.
    private const int MaxDropped = 20_000;

    // How many datagrams may be queued on the loop. The rest wait in the kernel, where they cost the garbage collector nothing.
    private const int MaxWaiting = 16;

    // Checking the kernel's queue costs a tenth as much as refusing a call, so it is done no more often than this.
    private static readonly TimeSpan KernelPollInterval = TimeSpan.FromMicroseconds(500);

    private readonly UdpSender _sender = new(socket);
    private readonly WaitingCalls _calls = new(loop.Time);
    private readonly SemaphoreSlim _room = new(MaxWaiting);
    private readonly Dictionary<SocketAddress, Flow> _flows = [];
    private (bool IsLong, long At) _kernelQueue;
    private volatile bool _disposed;

    public SipEndPoint Bound { get; } = new(SipTransport.Udp, (IPEndPoint)socket.LocalEndPoint!);

    /// <summary>Read this on the loop.</summary>
    public Backlog Backlog => _calls.Backlog switch
    {
        // A strangers' flood also fills the kernel's queue, but it is dropped unread, so it is no reason to refuse a trunk.
        Backlog.None when !strangers.AreFlooding && IsKernelQueueLong() => Backlog.Late,
        var backlog => backlog,
    };

    /// <summary>
    /// Starts reading. Datagrams that arrived earlier are dropped: a sender that is still waiting will retransmit, and one that
    /// has moved to another server must not have its call placed twice.
    /// </summary>
    public void Start(Action<SipParseResult, Flow> receive)
    {
        for (var left = MaxDropped; left > 0 && socket.Poll(TimeSpan.Zero, SelectMode.SelectRead); left--)
        {
            socket.Receive(new byte[1], SocketFlags.None, out _);
        }

        new Thread(() => Read(receive)) { IsBackground = true, Name = $"SIP {Bound}" }.UnsafeStart();
    }

    public Flow To(IPEndPoint peer) =>
        new UdpFlow(
            _sender,
            loop,
            options.AsSeenBy(peer.Address, LocalAddresses.SeenBy(Bound, peer.Address)),
            new SipEndPoint(SipTransport.Udp, peer));

    public void Dispose()
    {
        _disposed = true;
        socket.Dispose();
    }

    private bool IsKernelQueueLong()
    {
        if (OperatingSystem.IsLinux() && !_disposed && Stopwatch.GetElapsedTime(_kernelQueue.At) >= KernelPollInterval)
        {
            // The first two counters of Linux's SO_MEMINFO are the receive queue's size and its limit, in bytes.
            const int SocketLevel = 1, MemoryInfo = 55, AThousandDatagrams = 1_500_000;
            Span<int> counters = stackalloc int[2];
            var isLong = socket.GetRawSocketOption(SocketLevel, MemoryInfo, MemoryMarshal.AsBytes(counters)) > 0
                && counters[0] > Math.Min(AThousandDatagrams, counters[1] / 2);
            _kernelQueue = (isLong, Stopwatch.GetTimestamp());
        }

        return _kernelQueue.IsLong;
    }

    private void Read(Action<SipParseResult, Flow> receive)
    {
        var buffer = new byte[LargestDatagram];
        var peer = new SocketAddress(socket.AddressFamily);
        Inbox? inbox = null;
        long emptiedAt = 0;
        while (!_disposed)
        {
            try
            {
                if (_calls.IsEmpty)
                {
                    DispatchOrQueue(buffer.AsSpan(0, socket.ReceiveFrom(buffer, SocketFlags.None, peer)));
                }
                else if (_calls.IsOverdue || Stopwatch.GetElapsedTime(emptiedAt) < KernelPollInterval)
                {
                    Dispatch(_calls.Take(), receive);
                }
                else if (ReadAhead() < Inbox.Room)
                {
                    emptiedAt = Stopwatch.GetTimestamp();
                }
            }
            catch (Exception error) when (error is SocketException or ObjectDisposedException)
            {
                // Either the listener is closing, or an ICMP error came back for an earlier datagram.
            }
        }

        int ReadAhead()
        {
            var count = (inbox ??= new(LargestDatagram)).Fill(socket, peer);
            for (var index = 0; index < count; index++)
            {
                DispatchOrQueue(inbox.Take(index, peer));
            }

            return count;
        }

        void DispatchOrQueue(ReadOnlySpan<byte> bytes)
        {
            if (!bytes.IsEmpty && FlowFrom(peer, bytes.Length) is { } flow
                && ((_calls.IsEmpty && !_sender.IsBusy) || !_calls.TryAdd(bytes, flow)))
            {
                Dispatch((bytes.ToArray(), flow), receive);
            }
        }
    }

    private void Dispatch((byte[] Bytes, Flow Flow) datagram, Action<SipParseResult, Flow> receive)
    {
        _room.Wait();
        loop.Run(() =>
        {
            _room.Release();
            receive(SipParser.Parse(datagram.Bytes), datagram.Flow);
        });
    }

    // Flows are cached, because most datagrams come from a few peers and each transaction holds its flow for half a minute.
    private Flow? FlowFrom(SocketAddress sender, int bytes)
    {
        if (_flows.TryGetValue(sender, out var flow))
        {
            return flow;
        }

        var peer = (IPEndPoint)Bound.EndPoint.Create(sender);
        if (strangers.Include(peer.Address))
        {
            return FlowFromStranger(peer, bytes);
        }

        if (_flows.Count >= MaxPeers)
        {
            _flows.Clear();
        }

        return _flows[peer.Serialize()] = To(peer);
    }

    private Flow? FlowFromStranger(IPEndPoint stranger, int bytes)
    {
        if (strangers.MaySend(stranger.Address, bytes))
        {
            return To(stranger);
        }

        strangers.NoteDropped();
        return null;
    }

    private sealed class UdpFlow(UdpSender sender, EventLoop loop, SipEndPoint local, SipEndPoint remote) : Flow(local, remote)
    {
        private readonly SocketAddress _address = remote.EndPoint.Serialize();
        private Action<string>? _fail;

        public override string? Send(byte[] bytes) =>
            sender.Send(bytes, _address, _fail ??= cause => loop.Queue(() => MarkClosed(cause)));
    }
}
