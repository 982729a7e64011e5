using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ng911.Media;

/// <summary>
/// One participant's video, from its first key frame. The media thread buffers packets, and the disk thread builds frames.
/// </summary>
internal sealed class VideoTrack(string path, PayloadFormat format, string title, MediaClock clock)
    : Track(path, MediaKind.Video, maxBufferedBytes: 16 << 20, clock)
{
    public const string Infix = ".video";

    // If a timestamp differs from the arrival time by more than this, the sender's clock has jumped.
    private static readonly TimeSpan MaxSkew = TimeSpan.FromSeconds(3);

    private readonly (DateTimeOffset Utc, TimeSpan Media) _created = (clock.UtcNow, clock.Now);
    private bool _sawKeyFrame;

    // The rest belongs to the disk thread.
    private readonly Depacketizer _frames = Depacketizer.For(format);
    private readonly SortedList<long, (PacketInfo PacketInfo, byte[] Payload)> _outOfOrder = [];
    private readonly ArrayBufferWriter<byte> _clusters = new();
    private (VideoDescription Video, DateTimeOffset At)? _start;
    private (PacketInfo PacketInfo, TimeSpan Time) _lastFrame;
    private PacketInfo _lastPacket;
    private TimeSpan _duration;

    public static string PathOf(string recording, int number, Codec codec) =>
        $"{recording}{Infix}{number}{(codec == Codec.Vp8 ? ".webm" : ".mkv")}";

    /// <summary>True until a key frame has come.</summary>
    public bool Add(in RtpPacket packet, long index)
    {
        var info = new PacketInfo(index, Clock.Now, packet.Ssrc, packet.Timestamp, packet.Payload.Length, packet.Marker);
        Buffer(MemoryMarshal.AsBytes(new ReadOnlySpan<PacketInfo>(in info)), packet.Payload);
        _sawKeyFrame = _sawKeyFrame || Depacketizer.StartsKeyFrame(format.Codec, packet.Payload);
        return !_sawKeyFrame;
    }

    protected override byte[] Header(long fileLength) =>
        _start is var (video, at) ? [.. Matroska.Header(video, title, at, _duration)] : [];

    protected override ReadOnlyMemory<byte> Encode(ReadOnlyMemory<byte> buffered, bool last)
    {
        // Packets that were already waiting in the previous flush stop waiting for the missing ones before them.
        var overdue = _outOfOrder.Count > 0 ? _outOfOrder.GetKeyAtIndex(_outOfOrder.Count - 1) : 0;
        _clusters.ResetWrittenCount();
        var packets = buffered.Span;
        while (!packets.IsEmpty)
        {
            var info = MemoryMarshal.Read<PacketInfo>(packets);
            var payload = packets.Slice(Unsafe.SizeOf<PacketInfo>(), info.Length);
            packets = packets[(Unsafe.SizeOf<PacketInfo>() + info.Length)..];
            if (info.Index == _lastPacket.Index + 1)
            {
                Assemble(info, payload);
                AssembleOutOfOrder(upTo: 0);
            }
            else if (info.Index > _lastPacket.Index)
            {
                _outOfOrder[info.Index] = (info, payload.ToArray());
            }
        }

        AssembleOutOfOrder(upTo: last ? long.MaxValue : overdue);
        return _clusters.WrittenMemory;
    }

    /// <summary>
    /// Assembles the waiting packets that are now in sequence. Up to the given index, missing packets are skipped.
    /// </summary>
    private void AssembleOutOfOrder(long upTo)
    {
        while (_outOfOrder.Count > 0 && _outOfOrder.GetKeyAtIndex(0) <= Math.Max(upTo, _lastPacket.Index + 1))
        {
            var (info, payload) = _outOfOrder.GetValueAtIndex(0);
            _outOfOrder.RemoveAt(0);
            Assemble(info, payload);
        }
    }

    private void Assemble(PacketInfo info, ReadOnlySpan<byte> payload)
    {
        if (info.Index != _lastPacket.Index + 1 || info.Ssrc != _lastPacket.Ssrc)
        {
            _frames.OnPacketLoss();
        }

        // The marker ends a frame, but it may be lost or never set.
        if (info.Timestamp != _lastPacket.Timestamp)
        {
            EndFrame();
        }

        _frames.Add(payload);
        _lastPacket = info;
        if (info.Marker)
        {
            EndFrame();
        }
    }

    private void EndFrame()
    {
        // Parameter sets that came without a picture are kept for the next one.
        if (!_frames.HasPicture)
        {
            return;
        }

        if (_start is null && _frames.IsKey && _frames.Describe() is { } video)
        {
            _start = (video, _created.Utc + (_lastPacket.ArrivedAt - _created.Media));
            _lastFrame = (_lastPacket, TimeSpan.Zero);
        }

        if (_start is not null)
        {
            var time = _lastFrame.Time + Between(_lastFrame.PacketInfo, _lastPacket);
            Matroska.WriteFrame(_clusters, _frames.Frame, time < TimeSpan.Zero ? TimeSpan.Zero : time, _frames.IsKey);
            _lastFrame = (_lastPacket, time);
            if (time > _duration)
            {
                _duration = time;
            }
        }

        _frames.Clear();
    }

    private static TimeSpan Between(PacketInfo earlier, PacketInfo later)
    {
        var sampled = MediaClock.TimeOf((int)(later.Timestamp - earlier.Timestamp), VideoChannel.ClockRate);
        var arrived = later.ArrivedAt - earlier.ArrivedAt;
        return later.Ssrc == earlier.Ssrc && (sampled - arrived).Duration() < MaxSkew ? sampled : arrived;
    }

    private readonly record struct PacketInfo(
        long Index, TimeSpan ArrivedAt, uint Ssrc, uint Timestamp, int Length, bool Marker);
}
