using Ng911.Location;

namespace Ng911.Rescue.Aprs;

/// <summary>Mic-E, which keeps the latitude and six flags in the destination address (APRS 1.0.1 ch. 10).</summary>
internal static class MicEFormat
{
    private const int Length = 8;
    private const int Bias = 28;
    private const int AltitudeDatumMetres = 10_000;

    /// <param name="text">The information field after its first character.</param>
    public static FixResult Read(string destination, string text)
    {
        var address = destination.Split('-')[0];
        if (address.Length != 6 || address.Where((letter, index) => !IsAllowed(letter, index)).Any())
        {
            return new(null, "The Mic-E destination is not a latitude");
        }

        if (text.Length < Length || text[..6].Any(letter => letter is < (char)Bias or > '\x7f'))
        {
            return new(null, "The Mic-E longitude, speed or course is missing or out of range");
        }

        // A gateway that drops unprintable bytes shifts everything left, and this is where it shows.
        if (text[6] is < '!' or > '~' || text[7] is not ('/' or '\\' or (>= 'A' and <= 'Z') or (>= '0' and <= '9')))
        {
            return new(null, "The Mic-E position has no valid symbol");
        }

        var ambiguity = address.Length - address.TrimEnd('K', 'L', 'Z').Length;
        var (degrees, hundredths) = Math.DivRem(address.Aggregate(0, (sum, letter) => (sum * 10) + Digit(letter)), 10_000);
        if (ambiguity > 4 || address.AsSpan()[..^ambiguity].ContainsAny('K', 'L', 'Z') || hundredths >= 6000)
        {
            return new(null, "The Mic-E destination is not a latitude");
        }

        var position = new Position(
            Fix.Angle(degrees, hundredths, ambiguity, negative: address[3] < 'P'), Longitude(address, text, ambiguity));
        var (speedUnits, courseHundreds) = Math.DivRem(text[4] - Bias, 10);
        var course = ((courseHundreds * 100) + text[5] - Bias) % 400;
        return new(WithAltitude(new Fix(position, $"{text[7]}{text[6]}", text[Length..])
        {
            Ambiguity = ambiguity,
            Emergency = address[..3].All(letter => letter is <= '9' or 'L'),
            Knots = (((text[3] - Bias) * 10) + speedUnits) % 800,
            Course = course is > 0 and <= 360 ? course % 360 : null,
        }));
    }

    private static double Longitude(string address, string text, int ambiguity)
    {
        // Values that would be sent as control characters are moved up, to 180 and beyond, or to 60 and beyond.
        var degrees = text[0] - Bias + (address[4] >= 'P' ? 100 : 0);
        degrees -= degrees >= 190 ? 190 : degrees >= 180 ? 80 : 0;
        return Fix.Angle(degrees, ((text[1] - Bias) % 60 * 100) + text[2] - Bias, ambiguity, negative: address[5] >= 'P');
    }

    private static Fix WithAltitude(Fix fix)
    {
        // Most radios put one character before the altitude to tell their make.
        var comment = fix.Comment is ['>' or ']' or '`' or '\'' or ' ', ..] ? fix.Comment[1..] : fix.Comment;
        return comment is [_, _, _, '}', ..] && Fix.Base91(comment[..3]) is { } metres
            ? fix with { Feet = (metres - AltitudeDatumMetres) / Fix.MetresPerFoot, Comment = comment[4..] }
            : fix with { Comment = comment };
    }

    private static bool IsAllowed(char letter, int index) =>
        letter is (>= '0' and <= '9') or 'L' or (>= 'P' and <= 'Z') || (index < 3 && letter is >= 'A' and <= 'K');

    private static int Digit(char letter) => letter switch
    {
        <= '9' => letter - '0',
        <= 'J' => letter - 'A',
        >= 'P' and <= 'Y' => letter - 'P',
        _ => 0,
    };
}
