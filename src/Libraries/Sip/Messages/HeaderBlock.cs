using System.Text;

namespace Ng911.Sip;

/// <summary>
/// Reads and writes the lines of header fields that SIP messages and MIME parts share. A line may end in LF alone.
/// </summary>
internal static class HeaderBlock
{
    private const int LongestName = 128;

    /// <summary>Reads fields up to the empty line, or the end. A line that is no field is left out and reported.</summary>
    /// <returns>What follows the empty line.</returns>
    public static ReadOnlyMemory<byte> Read(ReadOnlyMemory<byte> bytes, HeaderList into, out string? fault)
    {
        fault = null;
        while (!bytes.IsEmpty)
        {
            var length = FieldLength(bytes.Span);
            var line = bytes[..length].TrimEnd("\r\n"u8);
            bytes = bytes[length..];
            if (line.IsEmpty)
            {
                break;
            }

            if (ReadField(line) is { } field)
            {
                into.Add(field);
            }
            else
            {
                fault ??= "A header line has no name and colon";
            }
        }

        return bytes;
    }

    /// <summary>The fields and their empty line, between what comes before and after.</summary>
    public static byte[] Join(ReadOnlySpan<byte> before, HeaderList fields, ReadOnlySpan<byte> after)
    {
        var length = before.Length + 2 + after.Length;
        for (var index = 0; index < fields.Count; index++)
        {
            length += fields[index].Line.Length + 2;
        }

        var bytes = new byte[length];
        var rest = Put(before, bytes);
        for (var index = 0; index < fields.Count; index++)
        {
            rest = Put("\r\n"u8, Put(fields[index].Line.Span, rest));
        }

        Put(after, Put("\r\n"u8, rest));
        return bytes;
    }

    private static Span<byte> Put(ReadOnlySpan<byte> bytes, Span<byte> room)
    {
        bytes.CopyTo(room);
        return room[bytes.Length..];
    }

    // A field runs on over each line that starts with white space (RFC 3261 §7.3.1).
    private static int FieldLength(ReadOnlySpan<byte> bytes)
    {
        var length = 0;
        while (bytes[length..].IndexOf((byte)'\n') is >= 0 and var end)
        {
            var isEmptyLine = length == 0 && bytes[..end] is [] or [(byte)'\r'];
            length += end + 1;
            if (isEmptyLine || bytes[length..] is not [(byte)' ' or (byte)'\t', ..])
            {
                return length;
            }
        }

        return bytes.Length;
    }

    private static Header? ReadField(ReadOnlyMemory<byte> line)
    {
        var colon = line.Span.IndexOf((byte)':');
        var nameBytes = colon < 0 ? [] : line.Span[..colon].TrimEnd(" \t"u8);
        if (nameBytes.Length > LongestName)
        {
            return null;
        }

        Span<char> name = stackalloc char[nameBytes.Length];
        Encoding.Latin1.GetChars(nameBytes, name);
        return Syntax.IsToken(name) ? new Header(HeaderNames.Canonical(name), WithoutStrayBreaks(line), colon + 1) : null;
    }

    // The next hop might take a lone CR or LF for the end of a field, and read a header that we never saw.
    private static ReadOnlyMemory<byte> WithoutStrayBreaks(ReadOnlyMemory<byte> line)
    {
        var bytes = line.Span;
        if (!bytes.ContainsAny("\r\n"u8) || bytes.Count("\r\n"u8) * 2 == bytes.CountAny("\r\n"u8))
        {
            return line;
        }

        var repaired = bytes.ToArray();
        repaired.AsSpan().Replace((byte)'\r', (byte)' ');
        repaired.AsSpan().Replace((byte)'\n', (byte)' ');
        return repaired;
    }
}
