using System.Buffers.Binary;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace Ng911.Bench;

/// <summary>Plays every party of many calls from one socket, and times the packets that come back.</summary>
internal sealed class AudioLoad : IDisposable
{
    private const int LongestGap = 1000;

    private readonly Socket _socket =
        new(AddressFamily.InterNetwork, SocketType.Dgram, ProtocolType.Udp) { ReceiveBufferSize = 32 << 20 };
    private readonly (long At, ushort Sequence)[] _lastByPort = new (long, ushort)[ushort.MaxValue + 1];
    private volatile SocketAddress[] _legs = [];
    private volatile Tally _tally = new();
    private volatile bool _isStopped;

    public AudioLoad()
    {
        _socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        new Thread(Send) { IsBackground = true }.Start();
        new Thread(Receive) { IsBackground = true }.Start();
    }

    public string Sdp => Bodies.Sdp(((IPEndPoint)_socket.LocalEndPoint!).Port);

    public void Add(Wire withSdp)
    {
        lock (_socket)
        {
            _legs = [.. _legs, IPEndPoint.Parse($"127.0.0.1:{withSdp.Find(@"m=audio (\d+)")}").Serialize()];
        }
    }

    /// <returns>The spacing that 99% of packets kept, and the shares of those due that did not come, or came silent.</returns>
    public async Task<(int Milliseconds, double Lost, double Silent)> MeasureAsync(TimeSpan length)
    {
        var (tally, started) = (_tally = new Tally(), Stopwatch.GetTimestamp());
        await Task.Delay(length);
        _tally = new Tally();
        var (count, sum) = (tally.Gaps.Sum(), 0L);

        // The window's two ends may each cut a frame.
        var due = ((Stopwatch.GetElapsedTime(started).TotalSeconds * 50) - 2) * _legs.Length;
        return (Array.FindIndex(tally.Gaps, gaps => (sum += gaps) >= count * 0.99)
            + 1, Math.Max(tally.Skipped, due - count) / due, tally.Silent / due);
    }

    public void Dispose()
    {
        _isStopped = true;
        _socket.Dispose();
    }

    private void Send()
    {
        // A square wave of 500 Hz in µ-law, after an RTP header.
        byte[] packet =
            [0x80, 0, .. new byte[10], .. Enumerable.Range(0, 160).Select(sample => (byte)(sample / 8 % 2 == 0 ? 0xa0 : 0x20))];
        var clock = Stopwatch.StartNew();
        for (var frame = 0; !_isStopped; frame++)
        {
            BinaryPrimitives.WriteUInt16BigEndian(packet.AsSpan(2), (ushort)frame);
            BinaryPrimitives.WriteInt32BigEndian(packet.AsSpan(4), frame * 160);
            foreach (var (index, leg) in _legs.Index())
            {
                BinaryPrimitives.WriteInt32BigEndian(packet.AsSpan(8), index + 1);
                UnlessStopped(() => _socket.SendTo(packet, SocketFlags.None, leg));
            }

            Thread.Sleep((int)Math.Max(0, ((frame + 1) * 20) - clock.ElapsedMilliseconds));
        }
    }

    private void Receive()
    {
        var (packet, from) = (new byte[2048], new SocketAddress(AddressFamily.InterNetwork));
        while (!_isStopped)
        {
            if (UnlessStopped(() => _socket.ReceiveFrom(packet, SocketFlags.None, from)) > 160 && (packet[1] & 127) == 0)
            {
                var (now, sequence, tally) =
                    (Stopwatch.GetTimestamp(), BinaryPrimitives.ReadUInt16BigEndian(packet.AsSpan(2)), _tally);
                ref var last = ref _lastByPort[(from[2] << 8) | from[3]];
                tally.Gaps[(int)Math.Min(LongestGap, Stopwatch.GetElapsedTime(last.At, now).TotalMilliseconds)]++;
                tally.Skipped += (ushort)(sequence - last.Sequence - 1);
                tally.Silent += (packet[100] & 127) == 127 ? 1 : 0;
                last = (now, sequence);
            }
        }
    }

    private int UnlessStopped(Func<int> transfer)
    {
        try
        {
            return transfer();
        }
        catch (Exception) when (_isStopped)
        {
            return 0;
        }
    }

    private sealed class Tally
    {
        public long[] Gaps { get; } = new long[LongestGap + 1];

        public long Skipped { get; set; }

        public long Silent { get; set; }
    }
}
