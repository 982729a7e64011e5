using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Ng911.Location.Xml;

/// <summary>Decodes a document by what its bytes show, because equipment often labels them wrongly or not at all.</summary>
internal static partial class XmlEncoding
{
    private static readonly Encoding Windows1252 = CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    /// <summary>The text from its first markup on, without the XML declaration, which has nothing more to say.</summary>
    public static string Decode(ReadOnlySpan<byte> document, string? charset)
    {
        var whole = EncodingOf(document, charset).GetString(document);
        var text = whole.AsSpan().TrimEnd('\0');
        text = text[Math.Max(0, text.IndexOf('<'))..];
        if (text.StartsWith("<?xml", StringComparison.OrdinalIgnoreCase) && text[1..].IndexOf('<') is >= 0 and var next)
        {
            text = text[(next + 1)..];
        }

        return text.Length == whole.Length ? whole : text.ToString();
    }

    private static Encoding EncodingOf(ReadOnlySpan<byte> document, string? charset) => document switch
    {
        [0xFF, 0xFE, 0, 0, ..] or [not 0, 0, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xFE, 0xFF, ..] or [0, 0, 0, not 0, 0, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: false),
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ when Utf8.IsValid(document) => Encoding.UTF8,

        // RFC 7303 §3.2: the media type's charset outranks the declaration. Latin-1 is read as its superset, as browsers do.
        _ => CodePage(charset) ?? CodePage(DeclaredIn(document)) ?? (IsMostlyUtf8(document) ? Encoding.UTF8 : Windows1252),
    };

    // Western text is almost never valid UTF-8 by chance, whereas UTF-8 may have a stray byte or end in half a character.
    private static bool IsMostlyUtf8(ReadOnlySpan<byte> document) =>
        Encoding.UTF8.GetString(document).Sum(letter => letter == '\uFFFD' ? -1 : char.IsAscii(letter) ? 0 : 1) >= 0;

    private static Encoding? CodePage(string? name) =>
        name is null ? null : CodePagesEncodingProvider.Instance.GetEncoding(name.Trim(' ', '"'));

    private static string? DeclaredIn(ReadOnlySpan<byte> document) =>
        Declaration().Match(Encoding.Latin1.GetString(document[..Math.Min(document.Length, 200)])) is { Success: true } match
            ? match.Groups[1].Value
            : null;

    [GeneratedRegex("""<\?xml[^>]*encoding\s*=\s*["']([A-Za-z0-9._-]+)""")]
    private static partial Regex Declaration();
}
