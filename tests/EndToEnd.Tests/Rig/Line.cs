using System.Buffers.Binary;
using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Ng911.EndToEnd.Tests;

/// <summary>A party's audio: sends a tone (a multiple of 50 Hz, or none) as µ-law RTP, and measures what comes back.</summary>
internal sealed class Line(int hertz) : IDisposable
{
    private const int Window = 20;

    private readonly UdpClient _socket = new(new IPEndPoint(IPAddress.Loopback, 0));
    private readonly byte[] _tone = hertz == 0 ? Sounds.MuLaw(160) : Sounds.MuLaw(160, hertz);
    private readonly ConcurrentQueue<(byte Type, byte[] Payload, bool Continues)> _next = new();
    private readonly List<short[]> _heard = [];
    private volatile bool _isStopped;

    public string Sdp =>
        Bodies.Sdp(((IPEndPoint)_socket.Client.LocalEndPoint!).Port, "0 101", "a=rtpmap:101 telephone-event/8000");

    public void Start(Wire withSdp)
    {
        var remote = new IPEndPoint(IPAddress.Loopback, int.Parse(withSdp.Find(@"m=audio (\d+)"), CultureInfo.InvariantCulture));
        new Thread(() => Run(remote)) { IsBackground = true }.Start();
    }

    /// <summary>Sends µ-law audio in place of the tone.</summary>
    public void Play(byte[] audio) =>
        audio.Chunk(160).Where(frame => frame.Length == 160).ToList().ForEach(frame => _next.Enqueue((0, frame, false)));

    /// <summary>A key as RFC 4733 events.</summary>
    public void Press(int key)
    {
        foreach (var step in new[] { 1, 2, 3, 4, 4, 4 }.Index())
        {
            var (endAndVolume, duration) = (step.Item == 4 ? 0x8a : 0x0a, step.Item * 160);
            _next.Enqueue((101, [(byte)key, (byte)endAndVolume, (byte)(duration >> 8), (byte)duration], step.Index > 0));
        }
    }

    /// <summary>
    /// Waits for a stretch of fresh audio in which the wanted tones are loud, and all the while the others are absent.
    /// </summary>
    public Task HearsAsync(int[] wanted, params int[] unwanted)
    {
        var from = Frames(0).Count;
        return Eventually.True(
            () => Frames(from).TakeLast(Window).ToList() is { Count: Window } recent
                && wanted.All(tone => recent.Count(frame => Sounds.Level(frame, tone) > 3000) >= Window * 0.7)
                && unwanted.All(tone => recent.Count(frame => Sounds.Level(frame, tone) is > 4500 and < 7500) <= 1),
            $"{hertz} Hz hears [{string.Join(' ', wanted)}] and not [{string.Join(' ', unwanted)}]");
    }

    /// <summary>Waits for sound that is no steady tone.</summary>
    public Task HearsSpeechAsync()
    {
        var from = Frames(0).Count;
        return Eventually.True(() => Frames(from).Select(frame => frame.Max() / 500).Distinct().Count() > 8);
    }

    public void Dispose() => _isStopped = true;

    private List<short[]> Frames(int from)
    {
        lock (_heard)
        {
            return _heard[from..];
        }
    }

    private void Run(IPEndPoint remote)
    {
        using var socket = _socket;
        var clock = Stopwatch.StartNew();
        var header = new byte[12];
        Random.Shared.NextBytes(header.AsSpan(8));
        for (var frame = 0; !_isStopped; frame++)
        {
            var (type, payload, continues) = _next.TryDequeue(out var queued) ? queued : ((byte)0, _tone, false);
            (header[0], header[1]) = (0x80, type);
            BinaryPrimitives.WriteUInt16BigEndian(header.AsSpan(2), (ushort)frame);
            if (!continues)
            {
                BinaryPrimitives.WriteInt32BigEndian(header.AsSpan(4), frame * 160);
            }

            socket.Send([.. header, .. payload], remote);
            Thread.Sleep((int)Math.Max(0, ((frame + 1) * 20) - clock.ElapsedMilliseconds));
            for (IPEndPoint? sender = null; socket.Available > 0;)
            {
                if (socket.Receive(ref sender) is var packet && (packet[1] & 127) == 0)
                {
                    lock (_heard)
                    {
                        _heard.Add([.. packet.Skip(12 + (4 * (packet[0] & 15))).Select(Sounds.FromMuLaw)]);
                    }
                }
            }
        }
    }
}
