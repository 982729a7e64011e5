using System.Globalization;
using System.Text.RegularExpressions;

namespace Ng911.Location.Xml;

/// <summary>Reads GML's numbers in any unambiguous spelling. Each method returns null for unreadable or ambiguous text.</summary>
internal static partial class GmlValues
{
    private const double NearDegrees = 0.5;

    private static readonly char[] Separators = [' ', '\t', '\r', '\n', '\u00A0', ','];

    public static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value)
            ? value
            : null;

    /// <summary>A number that stands alone. "12,5" has a decimal comma; "1,500" may have, or may be fifteen hundred.</summary>
    public static double? Measure(string? text) =>
        Number(text is not null && DecimalCommaMeasure().IsMatch(text) ? text.Replace(',', '.') : text);

    /// <summary>Numbers separated by white space, or by commas that cannot be decimal commas.</summary>
    public static double[]? List(string? text)
    {
        if (text is null || (text.Contains(',') && PossibleDecimalComma().IsMatch(text)))
        {
            return null;
        }

        var numbers = Array.ConvertAll(Words(text), word => Number(word) ?? double.NaN);
        return Array.Exists(numbers, double.IsNaN) ? null : numbers;
    }

    /// <summary>The text of one <c>pos</c>.</summary>
    public static Position? Position(string? text)
    {
        // A position has at most three numbers, so the commas of "43,15 -77,6" cannot be separators. In "43,15 7" they can.
        if (text is not null && !text.Contains('.') && Words(text).Length > 3)
        {
            text = PossibleDecimalComma().Replace(text, "$1.");
        }

        return List(text) switch
        {
            [var latitude, var longitude] => new Position(latitude, longitude),
            [var latitude, var longitude, var altitude] => new Position(latitude, longitude, altitude),
            _ => text is null ? null : Sexagesimal(text),
        };
    }

    /// <summary>The text of a <c>posList</c>, said to have <paramref name="dimension"/> numbers for each vertex.</summary>
    public static IEnumerable<Position>? Ring(string? text, int? dimension)
    {
        if (List(text) is not { } numbers)
        {
            return null;
        }

        // Reading pairs as triples would give another place on Earth. A ring closes only in its true dimension, so that outranks
        // the declared one.
        int[] possible = [.. Enumerable.Range(2, 2).Where(size => numbers.Length % size == 0 && numbers.Length >= 3 * size)];
        int[] closed = [.. possible.Where(size => numbers.AsSpan(..size).SequenceEqual(numbers.AsSpan(^size..)))];
        int[] chosen = closed.Length == 1 ? closed : [.. possible.Where(size => size == (dimension ?? size))];
        return chosen is [var only]
            ? numbers.Chunk(only).Select(vertex => new Position(vertex[0], vertex[1], only == 3 ? vertex[2] : null))
            : null;
    }

    /// <summary>The latitude and longitude of a <c>pos</c> whose third word, the altitude, is unreadable.</summary>
    public static Position? PositionWithoutAltitude(string? text) =>
        Words(text ?? "") is [var first, var second, _] && first.Contains('.') && second.Contains('.')
            ? Position($"{first} {second}")
            : null;

    /// <summary>
    /// The vertices of a <c>posList</c> that come before its damage. A lost or extra number shifts all that follow it, so
    /// vertices count only while they lie near the first, and the first only if another does.
    /// </summary>
    public static IReadOnlyList<Position> StartOfRing(string? text)
    {
        var numbers = Array.ConvertAll(Words(text ?? ""), word => word.Contains('.') ? Number(word) ?? double.NaN : double.NaN);
        for (var size = 2; size <= 3; size++)
        {
            // If a closed ring has lost its first number, it starts with part of its last vertex and every vertex is misaligned.
            if (numbers.Length < 2 * size || (numbers.Length % size != 0 && numbers.AsSpan(^(size - 1)..).Contains(numbers[0])))
            {
                continue;
            }

            List<Position> near =
            [
                .. numbers.Chunk(size)
                    .TakeWhile(vertex => vertex.Length == size
                        && Math.Abs(vertex[0] - numbers[0]) < NearDegrees && Math.Abs(vertex[1] - numbers[1]) < NearDegrees)
                    .Select(vertex => new Position(vertex[0], vertex[1])),
            ];
            if (near.Count > 1)
            {
                return near;
            }
        }

        return [];
    }

    private static string[] Words(string text) => text.Split(Separators, StringSplitOptions.RemoveEmptyEntries);

    // RFC 4119 §2.3: "37:46:30N 122:25:10W".
    private static Position? Sexagesimal(string text) =>
        Words(text) is [var first, var second]
        && Degrees(first, 'N', 'S') is { } latitude && Degrees(second, 'E', 'W') is { } longitude
            ? new Position(latitude, longitude)
            : null;

    private static double? Degrees(string text, char positive, char negative)
    {
        var parts = DegreesMinutesSeconds().Match(text).Groups["part"].Captures;
        double[] values = [.. parts.Select(part => Number(part.Value) ?? double.NaN)];
        var sign = text[^1] == positive ? 1 : text[^1] == negative ? -1 : 0;
        return sign == 0 || values.Length == 0 || values.Skip(1).Any(value => value >= 60)
            ? null
            : sign * values.Select((value, index) => value / Math.Pow(60, index)).Sum();
    }

    [GeneratedRegex(@"^(?:(?<part>[0-9]{1,3}):){0,2}(?<part>[0-9]{1,3}(?:\.[0-9]+)?)[NSEW]\z")]
    private static partial Regex DegreesMinutesSeconds();

    // Between digits, after a number that has no decimal point yet.
    [GeneratedRegex("(?<![0-9.])((?>[0-9]+)),(?=[0-9])")]
    private static partial Regex PossibleDecimalComma();

    [GeneratedRegex(@"^-?[0-9]+,([0-9]{1,2}|[0-9]{4,})\z")]
    private static partial Regex DecimalCommaMeasure();
}
