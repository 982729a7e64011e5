using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media;

/// <summary>RFC 7741.</summary>
internal sealed class Vp8Depacketizer : Depacketizer
{
    public static bool StartsKeyFrame(ReadOnlySpan<byte> payload) =>
        StartsFrame(payload) && AfterDescriptor(payload) is [var tag, ..] && (tag & 1) == 0;

    public override void OnPacketLoss() => Clear();

    /// <summary>RFC 6386 §9.1: a key frame gives its size after a start code.</summary>
    public override VideoDescription? Describe() => Frame is [_, _, _, 0x9D, 0x01, 0x2A, _, _, _, _, ..]
        ? new VideoDescription(Codec.Vp8, Dimension(Frame[6..]), Dimension(Frame[8..]), [])
        : null;

    protected override void Read(ReadOnlySpan<byte> payload)
    {
        if (StartsFrame(payload))
        {
            Clear();
            HasPicture = true;
            IsKey = StartsKeyFrame(payload);
        }

        if (HasPicture)
        {
            Bytes.AddRange(AfterDescriptor(payload));
        }
    }

    private static int Dimension(ReadOnlySpan<byte> field) => ReadUInt16LittleEndian(field) & 0x3FFF;

    // §4.2: the start of partition 0.
    private static bool StartsFrame(ReadOnlySpan<byte> payload) => payload is [var first, _, ..] && (first & 0x17) == 0x10;

    private static ReadOnlySpan<byte> AfterDescriptor(ReadOnlySpan<byte> payload)
    {
        var length = 1;
        if (payload is [>= 0x80, var fields, var pictureId, ..])
        {
            length++;
            if ((fields & 0x80) != 0)
            {
                length += pictureId < 0x80 ? 1 : 2;
            }

            if ((fields & 0x40) != 0)
            {
                length++; // TL0PICIDX.
            }

            if ((fields & 0x30) != 0)
            {
                length++; // TID and KEYIDX share a byte.
            }
        }

        return payload[Math.Min(length, payload.Length)..];
    }
}
