using System.Buffers.Binary;

namespace Ng911.Media;

/// <summary>
/// A T140block: the new UTF-8 text of one packet. It also reads and writes RFC 2198 payloads, which repeat earlier blocks.
/// </summary>
internal sealed record TextBlock(uint Timestamp, byte[] Text)
{
    private const int HeaderLength = 4;
    private const int MaxGenerations = 16;
    private const uint MaxOffset = 0x3FFF;

    /// <summary>The blocks of a redundant payload, oldest first and the primary last. Null when it is malformed.</summary>
    public static TextBlock[]? ReadRedundant(in RtpPacket packet)
    {
        var payload = packet.Payload;
        var count = 0;
        while (count * HeaderLength < payload.Length && payload[count * HeaderLength] >= 0x80)
        {
            count++;
        }

        if (count > MaxGenerations)
        {
            return null;
        }

        var blocks = new TextBlock[count + 1];
        var start = (count * HeaderLength) + 1;
        for (var index = 0; index < count && start <= payload.Length; index++)
        {
            var header = BinaryPrimitives.ReadUInt32BigEndian(payload[(index * HeaderLength)..]);
            var end = start + (int)(header & 0x3FF);
            var text = payload[start..Math.Min(end, payload.Length)].ToArray();
            blocks[index] = new TextBlock(packet.Timestamp - ((header >> 10) & MaxOffset), text);
            start = end;
        }

        if (start > payload.Length)
        {
            return null;
        }

        blocks[count] = new TextBlock(packet.Timestamp, payload[start..].ToArray());
        return blocks;
    }

    public static byte[] WriteRedundant(ReadOnlySpan<TextBlock> earlier, TextBlock primary, int payloadType)
    {
        List<byte> payload = [];
        foreach (var block in earlier)
        {
            // Only an empty block can be too old for the offset field, and its offset is ignored (RFC 9071 §3.12).
            var offset = Math.Min(primary.Timestamp - block.Timestamp, MaxOffset);
            var fields = (offset << 10) | (uint)block.Text.Length;
            payload.AddRange([(byte)(0x80 | payloadType), (byte)(fields >> 16), (byte)(fields >> 8), (byte)fields]);
        }

        payload.Add((byte)payloadType);
        foreach (var block in earlier)
        {
            payload.AddRange(block.Text);
        }

        return [.. payload, .. primary.Text];
    }
}
