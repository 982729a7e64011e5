using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace Ng911.SmsGateway.Sms;

/// <summary>Reads a text that is labelled UCS-2. Phones send UTF-16 under that name, and some gateways send UTF-8.</summary>
/// <remarks>
/// Any two ASCII letters are also one Chinese character, so a short text may read both ways. It is then given both ways.
/// </remarks>
internal static partial class Ucs2Text
{
    public static string Decode(byte[] content)
    {
        var wide = (content is [0xFF, 0xFE, ..] ? Encoding.Unicode : Encoding.BigEndianUnicode).GetString(content);
        if (content.Length == 0 || !Utf8.IsValid(content))
        {
            return wide.TrimStart('\uFEFF');
        }

        var narrow = Encoding.UTF8.GetString(content);
        if (!IsPlausible(narrow) || IsJapanese(wide))
        {
            return wide;
        }

        return IsCertain(narrow, content.Length) ? narrow : $"{wide} [or, read as UTF-8: {narrow}]";
    }

    // The more the UTF-8 reading looks like real text, the shorter it may be and still be trusted. UTF-16 always has an even
    // length.
    private static bool IsCertain(string text, int octets) =>
        octets % 2 == 1
        || octets >= 24
        || (octets >= 12 && !Oddities().IsMatch(text) && (text.Contains(' ') || octets >= 2 * text.Length))
        || (octets >= 8 && LowerCaseWords().IsMatch(text));

    // In UTF-16, a space and each Latin, Greek, Cyrillic or Arabic letter hold an octet that is a control code.
    private static bool IsPlausible(string text) =>
        !text.Any(letter => char.IsControl(letter) && letter is not ('\r' or '\n'))
        && !IndicLetters().IsMatch(text) && Oddities().Count(text) <= text.Length / 10;

    // Kana are U+3040 to U+30FF, which spell "0" and a letter.
    private static bool IsJapanese(string text) =>
        4 * text.Count(letter => letter is >= '\u3040' and <= '\u30FF') >= text.Length;

    // Gurmukhi, Gujarati, Malayalam and Sinhala have a line break for their first octet.
    [GeneratedRegex(@"^(?:[\r\n].)+$", RegexOptions.Singleline)]
    private static partial Regex IndicLetters();

    [GeneratedRegex(@"[\[\]{}|\\^_`~<>]|[a-z][A-Z]")]
    private static partial Regex Oddities();

    [GeneratedRegex(@"^\p{L}[\p{Ll} ]*[.!?]*$")]
    private static partial Regex LowerCaseWords();
}
