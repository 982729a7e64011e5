using System.Buffers;
using System.Globalization;
using System.Text;

namespace Ng911.Sip;

/// <summary>The small pieces of RFC 3261 §25.1 that many headers share.</summary>
public static class Syntax
{
    private static readonly SearchValues<char> TokenLetters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-.!%*_+`'~");

    private static readonly SearchValues<char> HostLetters =
        SearchValues.Create("abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-_");

    /// <summary>Any text as a quoted string, so that it stays text inside a header.</summary>
    public static string Quote(string text) => $"\"{OneLine(text).Replace("\\", "\\\\").Replace("\"", "\\\"")}\"";

    internal static bool IsToken(ReadOnlySpan<char> text) => !text.IsEmpty && !text.ContainsAnyExcept(TokenLetters);

    internal static bool TryNumber(ReadOnlySpan<char> text, out int number) =>
        int.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out number);

    internal static string Digits(long number) => number.ToString(CultureInfo.InvariantCulture);

    internal static string OneLine(string text) =>
        text.AsSpan().ContainsAnyInRange('\0', '\x1f') ? string.Concat(text.Select(letter => letter < ' ' ? ' ' : letter)) : text;

    internal static string Unquote(ReadOnlySpan<char> text)
    {
        if (text is not ['"', .. var inner, '"'])
        {
            return text.ToString();
        }

        var plain = new StringBuilder(inner.Length);
        for (var at = 0; at < inner.Length; at++)
        {
            plain.Append(inner[at] == '\\' && at + 1 < inner.Length ? inner[++at] : inner[at]);
        }

        return plain.ToString();
    }

    /// <summary>
    /// The index of the first <paramref name="wanted"/> outside quotes and angle brackets, or -1. A quote or bracket that is
    /// never closed is ignored.
    /// </summary>
    internal static int IndexOfBare(ReadOnlySpan<char> text, char wanted) => new ListItems(text, wanted).NextSeparator();

    internal static List<string> Split(ReadOnlySpan<char> text, char separator)
    {
        List<string> items = [];
        foreach (var item in new ListItems(text, separator))
        {
            items.Add(item.ToString());
        }

        return items;
    }

    /// <summary>Reads <c>host</c>, <c>host:port</c> or <c>[v6]:port</c>. An IPv6 host keeps its brackets.</summary>
    internal static bool TryHostPort(ReadOnlySpan<char> text, out string host, out int? port)
    {
        var hostEnd = text is ['[', ..] ? text.IndexOf(']') + 1 : text.IndexOf(':') is >= 0 and var colon ? colon : text.Length;
        (host, port) = (text[..hostEnd].Trim().ToString(), null);
        var isHost = host is ['[', .. var literal, ']']
            ? literal.Contains(':') && System.Net.IPAddress.TryParse(literal, out _)
            : host.Length > 0 && !host.AsSpan().ContainsAnyExcept(HostLetters);
        if (text[hostEnd..].Trim() is not [':', .. var digits])
        {
            return isHost && text[hostEnd..].IsWhiteSpace();
        }

        port = TryNumber(digits, out var number) && number <= ushort.MaxValue ? number : null;
        return isHost && port is not null;
    }
}
