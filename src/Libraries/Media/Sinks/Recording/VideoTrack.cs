using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ng911.Media;

/// <summary>
/// One participant's video, from its first key frame. Packets are spooled as they come and made into frames when stored.
/// </summary>
internal sealed class VideoTrack(string path, PayloadFormat format, string title, MediaClock clock)
    : Track(path, MediaKind.Video, mostSpooled: 16 << 20, clock)
{
    public const string Infix = ".video";

    // Timestamps that disagree with arrival times by more than any network would have jumped.
    private static readonly TimeSpan MostSkew = TimeSpan.FromSeconds(3);

    private readonly (DateTimeOffset Utc, TimeSpan Media) _created = (clock.UtcNow, clock.Now);
    private bool _sawKeyFrame;

    // The rest belongs to the disk thread.
    private readonly Depacketizer _frames = Depacketizer.For(format);
    private readonly SortedList<long, (Envelope Envelope, byte[] Payload)> _early = [];
    private readonly ArrayBufferWriter<byte> _clusters = new();
    private (VideoDescription Video, DateTimeOffset At)? _beginning;
    private (Envelope Envelope, TimeSpan Time) _lastFrame;
    private Envelope _lastPacket;
    private TimeSpan _duration;

    public static string PathOf(string recording, int number, Codec codec) =>
        $"{recording}{Infix}{number}{(codec == Codec.Vp8 ? ".webm" : ".mkv")}";

    /// <summary>True until a key frame has come.</summary>
    public bool Add(in RtpPacket packet, long index)
    {
        var envelope = new Envelope(index, Clock.Now, packet.Ssrc, packet.Timestamp, packet.Payload.Length, packet.Marker);
        Spool(MemoryMarshal.AsBytes(new ReadOnlySpan<Envelope>(in envelope)), packet.Payload);
        _sawKeyFrame = _sawKeyFrame || Depacketizer.StartsKeyFrame(format.Codec, packet.Payload);
        return !_sawKeyFrame;
    }

    protected override byte[] Header(long fileLength) =>
        _beginning is var (video, at) ? [.. Matroska.Header(video, title, at, _duration)] : [];

    protected override ReadOnlyMemory<byte> Encode(ReadOnlyMemory<byte> spooled, bool last)
    {
        // A gap that was there in the previous round has had its time to fill.
        var overdue = _early.Count > 0 ? _early.GetKeyAtIndex(_early.Count - 1) : 0;
        _clusters.ResetWrittenCount();
        var packets = spooled.Span;
        while (!packets.IsEmpty)
        {
            var envelope = MemoryMarshal.Read<Envelope>(packets);
            var payload = packets.Slice(Unsafe.SizeOf<Envelope>(), envelope.Length);
            packets = packets[(Unsafe.SizeOf<Envelope>() + envelope.Length)..];
            if (envelope.Index == _lastPacket.Index + 1)
            {
                Assemble(envelope, payload);
                AssembleEarly(upTo: 0);
            }
            else if (envelope.Index > _lastPacket.Index)
            {
                _early[envelope.Index] = (envelope, payload.ToArray());
            }
        }

        AssembleEarly(upTo: last ? long.MaxValue : overdue);
        return _clusters.WrittenMemory;
    }

    /// <summary>Takes the packets that came early, as far as they now follow on, and past any gaps up to an index.</summary>
    private void AssembleEarly(long upTo)
    {
        while (_early.Count > 0 && _early.GetKeyAtIndex(0) <= Math.Max(upTo, _lastPacket.Index + 1))
        {
            var (envelope, payload) = _early.GetValueAtIndex(0);
            _early.RemoveAt(0);
            Assemble(envelope, payload);
        }
    }

    private void Assemble(Envelope envelope, ReadOnlySpan<byte> payload)
    {
        if (envelope.Index != _lastPacket.Index + 1 || envelope.Ssrc != _lastPacket.Ssrc)
        {
            _frames.Lose();
        }

        // The marker ends a frame, but it may be lost or never set.
        if (envelope.Timestamp != _lastPacket.Timestamp)
        {
            EndFrame();
        }

        _frames.Add(payload);
        _lastPacket = envelope;
        if (envelope.Marker)
        {
            EndFrame();
        }
    }

    private void EndFrame()
    {
        // Parameter sets that came on their own stay, and go with the next picture.
        if (!_frames.HasPicture)
        {
            return;
        }

        if (_beginning is null && _frames.IsKey && _frames.Describe() is { } video)
        {
            _beginning = (video, _created.Utc + (_lastPacket.ArrivedAt - _created.Media));
            _lastFrame = (_lastPacket, TimeSpan.Zero);
        }

        if (_beginning is not null)
        {
            var time = _lastFrame.Time + Between(_lastFrame.Envelope, _lastPacket);
            Matroska.WriteFrame(_clusters, _frames.Frame, time < TimeSpan.Zero ? TimeSpan.Zero : time, _frames.IsKey);
            (_lastFrame, _duration) = ((_lastPacket, time), time > _duration ? time : _duration);
        }

        _frames.Clear();
    }

    private static TimeSpan Between(Envelope earlier, Envelope later)
    {
        var sampled = MediaClock.TimeOf((int)(later.Timestamp - earlier.Timestamp), VideoChannel.ClockRate);
        var arrived = later.ArrivedAt - earlier.ArrivedAt;
        return later.Ssrc == earlier.Ssrc && (sampled - arrived).Duration() < MostSkew ? sampled : arrived;
    }

    private readonly record struct Envelope(long Index, TimeSpan ArrivedAt, uint Ssrc, uint Timestamp, int Length, bool Marker);
}
