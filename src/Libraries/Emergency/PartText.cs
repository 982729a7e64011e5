using System.Buffers.Text;
using System.IO.Compression;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// Decodes a body part's text, however it is encoded or mislabelled. A guess is marked with a note for the reader.
/// </summary>
internal static partial class PartText
{
    private const int LongestInflated = 256 * 1024;

    private static readonly Encoding Western = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static string Of(BodyPart part)
    {
        if (ContentOf(part) is not { } bytes)
        {
            return "[A text came in an encoding that cannot be read. Ask for it again.]";
        }

        var named = EncodingOf(part.Charset, bytes);

        // Text in another charset is rarely valid UTF-8 by chance, so valid UTF-8 overrides the label. The exception is all-ASCII
        // bytes, which may be ISO-2022.
        if (Utf8.IsValid(bytes) && (named is null || (!Ascii.IsValid(bytes) && named is not (UnicodeEncoding or UTF32Encoding))))
        {
            return Encoding.UTF8.GetString(bytes).TrimStart('\uFEFF');
        }

        if (named is not null)
        {
            return named.GetString(bytes).TrimStart('\uFEFF');
        }

        // UTF-8 that is damaged in one place still has more good characters than bad.
        var damaged = Encoding.UTF8.GetString(bytes);
        var isMostlyUtf8 = damaged.Count(letter => letter > 0x7F) > 2 * damaged.Count('\uFFFD');
        var guess = isMostlyUtf8 ? damaged : Western.GetString(bytes);
        return $"{guess}\n[Some letters may be wrong: the character set is unknown.]";
    }

    /// <summary>Whether a part of any type holds something that a person could read.</summary>
    public static bool IsReadable(BodyPart part) => part.MediaType.StartsWith("text/", StringComparison.Ordinal)
        || (ContentOf(part) is { Length: > 0 } bytes && !bytes.Any(code => code is < 0x20 and not (0x09 or 0x0A or 0x0D)));

    /// <summary>Null for UTF-8, ASCII and unknown charsets.</summary>
    private static Encoding? EncodingOf(string? charset, byte[] bytes) => (charset?.Trim('"').ToUpperInvariant(), bytes) switch
    {
        ("UTF-32" or "UTF-32LE", [0xFF, 0xFE, 0, 0, ..]) or ("UTF-32LE", _) => Encoding.UTF32,
        ("UTF-32" or "UTF-32BE", _) => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        (_, [0xFF, 0xFE, ..]) or ("UTF-16LE", _) => Encoding.Unicode,
        (_, [0xFE, 0xFF, ..]) or ("UTF-16" or "UTF-16BE" or "UCS-2" or "ISO-10646-UCS-2", _) => Encoding.BigEndianUnicode,
        ("ISO-8859-1" or "LATIN1", _) => Western,
        ({ } name, _) => CodePagesEncodingProvider.Instance.GetEncoding(name),
        _ => null,
    };

    /// <summary>Null if it is compressed in a way that cannot be undone.</summary>
    private static byte[]? ContentOf(BodyPart part)
    {
        var bytes = part.Headers["Content-Transfer-Encoding"]?.ToLowerInvariant() switch
        {
            "quoted-printable" => Unquote(part.Content.Span),
            "base64" when Base64.IsValid(part.Content.Span) => part.Decode().ToArray(),
            _ => part.Content.ToArray(),
        };
        return part.Headers["Content-Encoding"]?.ToLowerInvariant() switch
        {
            "gzip" => Inflate(new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress)),
            "deflate" => Inflate(new ZLibStream(new MemoryStream(bytes), CompressionMode.Decompress)),
            _ => bytes,
        };
    }

    // RFC 2045 §6.7.
    private static byte[] Unquote(ReadOnlySpan<byte> quoted) => Encoding.Latin1.GetBytes(Quoted().Replace(
        Encoding.Latin1.GetString(quoted),
        match => Encoding.Latin1.GetString(Convert.FromHexString(match.Groups["code"].Value))));

    private static byte[]? Inflate(Stream compressed)
    {
        using (compressed)
        {
            try
            {
                using var whole = new MemoryStream();
                var block = new byte[4096];
                while (whole.Length < LongestInflated && compressed.Read(block) is > 0 and var count)
                {
                    whole.Write(block, 0, count);
                }

                return whole.Length is > 0 and < LongestInflated ? whole.ToArray() : null;
            }
            catch (Exception error) when (error is InvalidDataException or IOException)
            {
                return null;
            }
        }
    }

    [GeneratedRegex(@"=(?:(?<code>[0-9A-Fa-f]{2})|\r?\n)")]
    private static partial Regex Quoted();
}
