using Ng911.Location;

namespace Ng911.Rescue.Aprs;

/// <summary>Positions in thirteen characters, such as <c>/5L!!&lt;*e7&gt;7P[</c> (APRS 1.0.1 ch. 9).</summary>
internal static class CompressedFormat
{
    private const int Length = 13;
    private const double StepsSouth = 380926;
    private const double StepsEast = 190463;
    private const int SourceBits = 0x18;
    private const int FromGga = 0x10;
    private const char CurrentRmcFix = (char)('!' + 0x38);

    public static FixResult Read(string text)
    {
        if (text.Length < Length)
        {
            return new(null, "The compressed position is cut short");
        }

        if (text[0] is not ('/' or '\\' or (>= 'A' and <= 'Z') or (>= 'a' and <= 'j')) || text[9] is < '!' or > '~')
        {
            return new(null, "The compressed position has no valid symbol");
        }

        if (Fix.Base91(text[1..5]) is not { } south || Fix.Base91(text[5..9]) is not { } east)
        {
            return new(null, "The compressed position is not in base 91");
        }

        // An overlay digit is sent as a letter, because a digit would announce a plain position.
        var table = char.IsAsciiLetterLower(text[0]) ? (char)(text[0] - 'a' + '0') : text[0];
        var position = new Position(90 - (south / StepsSouth), (east / StepsEast) - 180);
        var fix = new Fix(position, $"{table}{text[9]}", text[Length..]) { IsCompressed = true };
        if (Fix.Base91(text[10..12]) is not { } extra)
        {
            return new(fix);
        }

        if (((text[12] - '!') & SourceBits) == FromGga)
        {
            return new(fix with { Feet = Math.Pow(1.002, extra) });
        }

        // A course of 360 marks the radio's range, which is of no use here.
        var (course, speed) = Math.DivRem(extra, 91);
        return new(course == 90 ? fix : fix with { Course = course * 4, Knots = Math.Pow(1.08, speed) - 1 });
    }

    public static string Write(Position position, string symbol, int? course, double knots)
    {
        var speed = (int)Math.Min(90, Math.Round(Math.Log(knots + 1, 1.08)));
        var motion = course is { } known ? $"{Digit(known / 4)}{Digit(speed)}" : "  ";
        var table = char.IsAsciiDigit(symbol[0]) ? (char)(symbol[0] - '0' + 'a') : symbol[0];
        var (south, east) = ((90 - position.Latitude) * StepsSouth, (180 + position.Longitude) * StepsEast);
        return $"{table}{Digits((int)Math.Round(south))}{Digits((int)Math.Round(east))}{symbol[1]}{motion}{CurrentRmcFix}";
    }

    private static string Digits(int value) =>
        $"{Digit(value / (91 * 91 * 91))}{Digit(value / (91 * 91))}{Digit(value / 91)}{Digit(value)}";

    private static char Digit(int value) => (char)('!' + (value % 91));
}
