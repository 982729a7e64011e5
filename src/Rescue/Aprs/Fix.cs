using Ng911.Location;

namespace Ng911.Rescue.Aprs;

internal readonly record struct FixResult(Fix? Fix, string? Fault = null);

/// <summary>What the three position formats have in common, in APRS's own units.</summary>
internal sealed record Fix(Position Position, string Symbol, string Comment)
{
    public const double MetresPerFoot = 0.3048;
    public const double MetresPerSecondPerKnot = 1852.0 / 3600;

    /// <summary>How many of the minutes' four digits the sender withheld (APRS 1.0.1 ch. 6).</summary>
    public int Ambiguity { get; init; }

    public bool IsCompressed { get; init; }

    public bool Emergency { get; init; }

    public int? Course { get; init; }

    public double? Knots { get; init; }

    public double? Feet { get; init; }

    /// <summary>The weather symbol turns course and speed into the wind's (APRS 1.0.1 ch. 12).</summary>
    public bool IsWeather => Symbol[1] == '_';

    /// <summary>From the middle of the box that the withheld digits leave open to its farthest corner.</summary>
    public double? AccuracyMetres
    {
        get
        {
            var half = BoxHundredths(Ambiguity) / 2.0 / 6000;
            var corner = new Position(Position.Latitude - Math.CopySign(half, Position.Latitude), Position.Longitude + half);
            return Ambiguity == 0 ? null : Position.MetresTo(corner);
        }
    }

    /// <summary>Degrees and hundredths of a minute as an angle, in the middle of its box if it is ambiguous.</summary>
    public static double Angle(int degrees, int hundredths, int ambiguity, bool negative)
    {
        var box = BoxHundredths(ambiguity);
        var angle = degrees + (((hundredths / box * box) + (box / 2)) / 6000.0);
        return negative ? -angle : angle;
    }

    /// <summary>The value of base-91 digits, or null if there is another character among them.</summary>
    public static int? Base91(string digits) =>
        digits.All(digit => digit is >= '!' and <= '{') ? digits.Aggregate(0, (sum, digit) => (sum * 91) + digit - '!') : null;

    private static int BoxHundredths(int ambiguity) => ambiguity switch
    {
        0 => 1,
        1 => 10,
        2 => 100,
        3 => 1000,
        _ => 6000,
    };
}
