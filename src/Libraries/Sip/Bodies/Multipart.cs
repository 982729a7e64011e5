using System.Text;

namespace Ng911.Sip;

/// <summary>Splits and joins multipart bodies (RFC 2046 §5.1) without touching the bytes of their parts.</summary>
internal static class Multipart
{
    /// <summary>The direct parts of a body. One that was cut off yields its last part as far as it goes.</summary>
    public static List<BodyPart> Split(BodyPart body)
    {
        List<BodyPart> parts = [];
        var content = body.Content;
        var mark = MarkOf(body);
        var delimiter = NextDelimiter(content.Span, mark, 0);
        while (delimiter is { IsLast: false } opening)
        {
            delimiter = NextDelimiter(content.Span, mark, opening.End);
            var end = Math.Max(opening.End, delimiter?.BreakStart ?? content.Length);
            parts.Add(BodyPart.Read(content[opening.End..end]));
        }

        return parts;
    }

    public static BodyPart Join(IReadOnlyList<BodyPart> parts)
    {
        // The boundary is 96 random bits, so no part contains it by chance or by design.
        var boundary = Tokens.New();
        var mark = Encoding.ASCII.GetBytes("--" + boundary);
        using var output = new MemoryStream();
        foreach (var part in parts)
        {
            Write(output, mark, part);
        }

        output.Write([.. mark, .. "--\r\n"u8]);
        return new BodyPart($"multipart/mixed;boundary={boundary}", output.ToArray());
    }

    /// <summary>
    /// The body with one more part at its end, or null if the body is not closed or the part holds its boundary.
    /// </summary>
    public static byte[]? Append(BodyPart body, BodyPart part)
    {
        var content = body.Content.Span;
        var mark = MarkOf(body);
        var delimiter = NextDelimiter(content, mark, 0);
        while (delimiter is { IsLast: false } passed)
        {
            delimiter = NextDelimiter(content, mark, passed.End);
        }

        if (delimiter is not { } closing || part.Content.Span.IndexOf(mark) >= 0)
        {
            return null;
        }

        using var output = new MemoryStream();
        output.Write(content[..closing.Start]);
        Write(output, mark, part);
        output.Write(content[closing.Start..]);
        return output.ToArray();
    }

    private static void Write(MemoryStream output, byte[] mark, BodyPart part)
    {
        output.Write(HeaderBlock.Join([.. mark, .. "\r\n"u8], part.Headers, part.Content.Span));
        output.Write("\r\n"u8);
    }

    // Some equipment omits the boundary parameter, or gives one that the body does not use. The body's first line is then used.
    private static byte[] MarkOf(BodyPart body)
    {
        var declared = Encoding.UTF8.GetBytes("--" + body.TypeParameters["boundary"]);
        if (declared.Length > 2 && NextDelimiter(body.Content.Span, declared, 0) is not null)
        {
            return declared;
        }

        var content = body.Content.Span.TrimStart("\r\n"u8);
        var firstLine = content[..Math.Max(content.IndexOf((byte)'\n'), 0)].TrimEnd(" \t\r"u8);
        return firstLine.StartsWith("--"u8) ? firstLine.ToArray() : declared;
    }

    private static Delimiter? NextDelimiter(ReadOnlySpan<byte> content, ReadOnlySpan<byte> mark, int from)
    {
        while (mark.Length > 2 && content[from..].IndexOf(mark) is >= 0 and var offset)
        {
            var start = from + offset;
            from = start + mark.Length;
            if (start > 0 && content[start - 1] != '\n')
            {
                continue;
            }

            var isLast = content[from..].StartsWith("--"u8);
            var rest = content[(from + (isLast ? 2 : 0))..].TrimStart(" \t\r"u8);
            if (rest is [] or [(byte)'\n', ..])
            {
                // The line break before a delimiter belongs to the delimiter, not to the part.
                var breakStart = start - (content[..start].EndsWith("\r\n"u8) ? 2 : 1);
                return new Delimiter(breakStart, start, content.Length - Math.Max(rest.Length - 1, 0), isLast || rest.IsEmpty);
            }
        }

        return null;
    }

    private readonly record struct Delimiter(int BreakStart, int Start, int End, bool IsLast);
}
