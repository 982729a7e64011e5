using System.Buffers;
using System.Buffers.Binary;
using System.Text;

namespace Ng911.Media;

/// <summary>
/// A minimal Matroska (RFC 9559) writer for one video track. The segment's size is left unknown and each frame is its own
/// cluster, so the file is valid after every frame.
/// </summary>
internal static class Matroska
{
    private const int SizeLength = 4;

    private static readonly DateTimeOffset Epoch = new(2001, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private enum Id : uint
    {
        Ebml = 0x1A45DFA3,
        DocType = 0x4282,
        DocTypeVersion = 0x4287,
        DocTypeReadVersion = 0x4285,
        Segment = 0x18538067,
        Info = 0x1549A966,
        TimestampScale = 0x2AD7B1,
        MuxingApp = 0x4D80,
        WritingApp = 0x5741,
        Title = 0x7BA9,
        DateUtc = 0x4461,
        Duration = 0x4489,
        Tracks = 0x1654AE6B,
        TrackEntry = 0xAE,
        TrackNumber = 0xD7,
        TrackUid = 0x73C5,
        TrackType = 0x83,
        CodecId = 0x86,
        CodecPrivate = 0x63A2,
        Video = 0xE0,
        PixelWidth = 0xB0,
        PixelHeight = 0xBA,
        Cluster = 0x1F43B675,
        Timestamp = 0xE7,
        SimpleBlock = 0xA3,
    }

    /// <summary>Its length does not depend on the duration, so it can be written again in place.</summary>
    public static byte[] Header(VideoDescription video, string title, DateTimeOffset began, TimeSpan duration)
    {
        var isWebM = video.Codec == Codec.Vp8;
        var ebml = Element(
            Id.Ebml,
            Text(Id.DocType, isWebM ? "webm" : "matroska"),
            Number(Id.DocTypeVersion, 2),
            Number(Id.DocTypeReadVersion, 2));
        var info = Element(
            Id.Info,
            Number(Id.TimestampScale, 1_000_000),
            Text(Id.MuxingApp, "Ng911"),
            Text(Id.WritingApp, "Ng911"),
            Text(Id.Title, title),
            Number(Id.DateUtc, (began - Epoch).Ticks * TimeSpan.NanosecondsPerTick),
            Number(Id.Duration, BitConverter.DoubleToInt64Bits(Math.Max(1, duration.TotalMilliseconds))));
        var track = Element(
            Id.TrackEntry,
            Number(Id.TrackNumber, 1),
            Number(Id.TrackUid, 1),
            Number(Id.TrackType, 1),
            Text(Id.CodecId, isWebM ? "V_VP8" : "V_MPEG4/ISO/AVC"),
            video.CodecPrivate is [] ? [] : Element(Id.CodecPrivate, video.CodecPrivate),
            Element(Id.Video, Number(Id.PixelWidth, video.Width), Number(Id.PixelHeight, video.Height)));

        // RFC 8794 §6.2: a size of all ones means "unknown".
        return [.. ebml, .. Start(Id.Segment, 0x0FFFFFFF), .. info, .. Element(Id.Tracks, track)];
    }

    public static void WriteFrame(IBufferWriter<byte> output, ReadOnlySpan<byte> frame, TimeSpan at, bool isKey)
    {
        // The block header says: track 1, at the cluster's timestamp.
        var timestamp = Number(Id.Timestamp, (long)Math.Round(at.TotalMilliseconds));
        byte[] block = [.. Start(Id.SimpleBlock, 4 + frame.Length), 0x81, 0, 0, (byte)(isKey ? 0x80 : 0)];
        output.Write([.. Start(Id.Cluster, timestamp.Length + block.Length + frame.Length), .. timestamp, .. block]);
        output.Write(frame);
    }

    private static byte[] Element(Id id, params byte[][] content) =>
        [.. Start(id, content.Sum(part => part.Length)), .. content.SelectMany(part => part)];

    private static byte[] Text(Id id, string text) => Element(id, Encoding.UTF8.GetBytes(text));

    private static byte[] Number(Id id, long value)
    {
        var bytes = new byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(bytes, value);
        return Element(id, bytes);
    }

    private static byte[] Start(Id id, int size)
    {
        Span<byte> bytes = stackalloc byte[sizeof(uint) + SizeLength];
        BinaryPrimitives.WriteUInt32BigEndian(bytes, (uint)id);
        BinaryPrimitives.WriteInt32BigEndian(bytes[^SizeLength..], 0x10000000 | size);
        return bytes.TrimStart((byte)0).ToArray();
    }
}
