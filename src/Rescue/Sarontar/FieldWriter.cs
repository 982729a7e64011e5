using System.Globalization;
using System.Text;
using Ng911.Location;
using Ng911.Platform;

namespace Ng911.Rescue.Sarontar;

/// <summary>Fields in the widths of Tables 4.1 to 4.8.</summary>
internal static class FieldWriter
{
    private const int MaxFileNameLength = 100;

    public static byte[] Bytes(FormattableString fields) => Encoding.Latin1.GetBytes(FormattableString.Invariant(fields));

    public static string Time(DateTime time) => time.ToString("yyyyMMdd HHmmss", CultureInfo.InvariantCulture);

    public static string Place(Position? position) =>
        FormattableString.Invariant($"{position?.Latitude ?? 0:00.00000},{position?.Longitude ?? 0:000.00000}");

    public static string Places(IEnumerable<Position> positions) => string.Join(',', positions.Select(at => Place(at)));

    /// <summary>
    /// Latin-1, since §5.3.2.1 gives a character one byte. The protocol has no escapes, so the marks that a terminal
    /// looks for to find a sentence's start and end are replaced by similar characters.
    /// </summary>
    public static string Text(string text) =>
        Printable.Of(Encoding.Latin1.GetString(Encoding.Latin1.GetBytes(text))).Replace('*', '×').Replace('$', '¤');

    /// <summary>A name that is safe as a field, and cannot lead out of a folder.</summary>
    public static string FileName(string name) =>
        string.Concat(name.TakeLast(MaxFileNameLength).Select(letter => IsPlain(letter) ? letter : '_')).Trim('.', ' ');

    private static bool IsPlain(char letter) =>
        letter is '.' or '-' or ' ' || (letter <= byte.MaxValue && char.IsLetterOrDigit(letter));
}
