using System.Globalization;
using System.Text.RegularExpressions;
using Ng911.Location;

namespace Ng911.Rescue.Aprs;

/// <summary>Positions such as <c>4903.50N/07201.75W&gt;088/036</c> (APRS 1.0.1 ch. 6 to 8).</summary>
internal static partial class PlainFormat
{
    public static FixResult Read(string text)
    {
        var match = Layout().Match(text);
        if (!match.Success)
        {
            return new(null, "The position is not ddmm.hhN/dddmm.hhE and a symbol");
        }

        string Part(string name) => match.Groups[name].Value;

        // The latitude's ambiguity holds for the longitude, whatever digits that has.
        var (north, east) = (Part("north").Remove(2, 1), Part("east").Remove(2, 1));
        var ambiguity = north.Length - north.TrimEnd(' ').Length;
        if (north[..^ambiguity].Contains(' ') || east[..^ambiguity].Contains(' '))
        {
            return new(null, "A digit of the position is missing");
        }

        var position = new Position(
            Fix.Angle(Number(Part("latitude")), Number(north), ambiguity, Part("ns") is "S" or "s"),
            Fix.Angle(Number(Part("longitude")), Number(east), ambiguity, Part("ew") is "W" or "w"));
        var fix = new Fix(position, Part("table") + Part("code"), text[match.Length..]) { Ambiguity = ambiguity };
        return new(WithMotion(fix));
    }

    public static string Write(Position position, string symbol, int? course, double knots) => FormattableString.Invariant(
        $"{Angle(position.Latitude, "00", "NS")}{symbol[0]}{Angle(position.Longitude, "000", "EW")}{symbol[1]}")
        + FormattableString.Invariant($"{(course == 0 ? 360 : course ?? 0):000}/{Math.Min(knots, 999):000}");

    private static Fix WithMotion(Fix fix)
    {
        // An area object keeps its shape where the course would be.
        if (fix.Symbol == "\\l" || Motion().Match(fix.Comment) is not { Success: true } motion)
        {
            return fix;
        }

        // Course 000 is unknown and north is 360. With speed 000 as well, neither is known.
        var course = motion.Groups[1].Success ? Number(motion.Groups[1].Value) : 0;
        int? knots = motion.Groups[2].Success && motion.Value != "000/000" ? Number(motion.Groups[2].Value) : null;
        return fix with { Course = course is > 0 and <= 360 ? course % 360 : null, Knots = knots, Comment = fix.Comment[7..] };
    }

    private static string Angle(double angle, string degreeDigits, string hemispheres)
    {
        var (degrees, hundredths) = Math.DivRem((int)Math.Round(Math.Abs(angle) * 6000), 6000);
        return degrees.ToString(degreeDigits, CultureInfo.InvariantCulture)
            + FormattableString.Invariant($"{hundredths / 100.0:00.00}{hemispheres[angle < 0 ? 1 : 0]}");
    }

    private static int Number(string digits) => int.Parse(digits.Replace(' ', '0'), CultureInfo.InvariantCulture);

    [GeneratedRegex(
        @"^(?<latitude>[0-9]{2})(?<north>[0-5 ][0-9 ]\.[0-9 ]{2})(?<ns>[NSns])(?<table>[!-~])"
        + @"(?<longitude>[0-9]{3})(?<east>[0-5 ][0-9 ]\.[0-9 ]{2})(?<ew>[EWew])(?<code>[!-~])")]
    private static partial Regex Layout();

    [GeneratedRegex(@"^(?:([0-9]{3})|[. ]{3})/(?:([0-9]{3})|[. ]{3})")]
    private static partial Regex Motion();
}
