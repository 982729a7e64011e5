using System.Text;

namespace Ng911.Location;

/// <summary>Makes untrusted text safe for an XML token, a log line and a call-taker's screen.</summary>
internal static class OneLine
{
    /// <summary>Each run of white space and control characters becomes one space. Null if nothing else is there.</summary>
    public static string? Of(string? text)
    {
        if (text is { Length: > 0 } && !text.AsSpan().ContainsAnyExceptInRange('!', '~'))
        {
            return text;
        }

        var line = new StringBuilder();
        foreach (var letter in (text ?? "").EnumerateRunes())
        {
            if (!Rune.IsWhiteSpace(letter) && !Rune.IsControl(letter) && letter.Value is not (0xFFFE or 0xFFFF))
            {
                line.Append(letter.ToString());
            }
            else if (line is [.., not ' '])
            {
                line.Append(' ');
            }
        }

        return line.Length == 0 ? null : line.ToString().TrimEnd();
    }

    /// <summary>The parts that are present, or null if none is.</summary>
    public static string? Join(string separator, params IEnumerable<string?> parts) =>
        string.Join(separator, parts.OfType<string>()) is { Length: > 0 } line ? line : null;
}
