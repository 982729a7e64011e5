using System.Text.RegularExpressions;
using Ng911.Location;

namespace Ng911.SmsGateway.Locating;

/// <summary>Finds a position that is written with hemispheres, or in degrees and minutes.</summary>
/// <remarks>Both angles must have the same form, and a letter or a sign must give the hemisphere.</remarks>
internal static class Degrees
{
    // A position in whole minutes, which may have been cut off and not rounded, is known to a nautical mile on each axis.
    private const double MinuteMetres = 1852;

    // The GSM alphabet has no degree sign, so people and gateways put other things in its place.
    private const string DegreeMark = @"(?<mark> ?(?:[°*?:]|deg(?:rees?)?\.?|[do]))";
    private const string MinuteMark = @"(?: ?(?:[':]|min(?:utes?|s)?\.?))";
    private const string SecondMark = @"(?: ?(?:""|''?|sec(?:onds?|s)?\.?))";
    private const string Minutes = $@"(?<deg>[0-9]{{1,3}})(?:{DegreeMark} ?|[ -])(?<min>[0-5]?[0-9])";
    private const string Fraction = "[.,][0-9]+";
    private const string NumberEnd = @"(?![0-9]|\.[0-9])";
    private const string Start = @"(?<![\w.'""°+-])";
    private const string Gap = @"[\s,;/]{0,4}(?:(?:and|by|lon(?:g|gitude)?[.:]?) ?)?";
    private const string NorthOrSouth = "(?<side>north|south|[NS])";
    private const string EastOrWest = "(?<side>east|west|[EW])";

    private static readonly string[] Angles =
    [
        $"{Minutes}(?:{MinuteMark} ?|[ -])(?<sec>[0-5]?[0-9](?:{Fraction})?){NumberEnd}{SecondMark}?",
        $"{Minutes}(?<part>{Fraction})?{NumberEnd}{MinuteMark}?",
        $@"(?<deg>[0-9]{{1,3}}\.[0-9]{{3,}}){NumberEnd}{DegreeMark}?",
    ];

    private static readonly Regex[] LatitudeFirst = [.. Angles.SelectMany(angle => Pairs(angle, NorthOrSouth, EastOrWest))];
    private static readonly Regex[] LongitudeFirst = [.. Angles.SelectMany(angle => Pairs(angle, EastOrWest, NorthOrSouth))];
    private static readonly Regex[] Signed =
        [.. Angles.Select(angle => Pattern($@"{Start}(?<sign>[+-]?){angle}[\s,;/]{{1,4}}(?<sign>[+-]?){angle}(?!\s?[NSEW]\b)"))];

    /// <summary>Of several, the last counts.</summary>
    public static Shape? In(string text)
    {
        text = string.Concat(text.Select(Plain));

        // Latitude first is tried first, because in "N 43°09' W 77°36' N of the lake" the letters also pair up the other way.
        return Last(LatitudeFirst, text) ?? Last(LongitudeFirst, text) ?? Last(Signed, text);
    }

    private static Regex Pattern(string pattern) => new(pattern, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);

    private static Regex[] Pairs(string angle, string first, string second) =>
    [
        Pattern($"{Start}(?<sign>[+-]?){angle} ?{first}{Gap}(?<sign>[+-]?){angle} ?{second}(?![a-z])"),
        Pattern($"{Start}{first}:? ?(?<sign>[+-]?){angle}{Gap}{second}:? ?(?<sign>[+-]?){angle}"),
    ];

    // Keyboards curl quotes, and apps use primes and look-alikes of the degree sign.
    private static char Plain(char letter) => letter switch
    {
        'º' or '˚' or '⁰' or '∘' => '°',
        '′' or '’' or '‘' or '´' or '`' or 'ʹ' or 'ʼ' => '\'',
        '″' or '”' or '“' or 'ʺ' or '˝' => '"',
        '\u00A0' or '\u2009' or '\u202F' => ' ',
        '\u2013' or '\u2212' => '-',
        _ => letter,
    };

    // Where a shorter form matches the start of a longer one, the longer is what was written.
    private static Shape? Last(Regex[] patterns, string text) => patterns
        .SelectMany(pattern => pattern.Matches(text))
        .Where(match => IsUnmistakable(match, text))
        .OrderBy(match => match.Index + match.Length)
        .Select(ShapeOf)
        .LastOrDefault(shape => shape is not null);

    private static bool IsUnmistakable(Match match, string text)
    {
        var hasDegreeSigns = match.Groups["mark"].Captures.Count(mark => mark.Value.Trim() is ['°'] or ['d', 'e', ..]) == 2;
        if (!match.Groups["side"].Success)
        {
            // With no sign at all, the texter may have left out the "W". A hemisphere just before the match would be ignored by
            // it.
            var isSigned = match.Groups["sign"].Captures.Any(sign => sign.Length > 0);
            var hasMinuteMarks = !match.Groups["min"].Success || match.Value.Contains('\'');
            return hasDegreeSigns && hasMinuteMarks && isSigned && !TextedPlace.FollowsHemisphere(text, match.Index);
        }

        // Without degree signs, "12 30 N 45 10 W" may be an address, and "09 23.8 N" the end of a longer angle.
        var followsNumber = char.IsAsciiDigit(match.Value[0])
            && text.AsSpan(0, match.Index).TrimEnd(" °':*") is [.., >= '0' and <= '9'];
        return hasDegreeSigns || (!IsInWholeMinutes(match) && !followsNumber);
    }

    private static bool IsInWholeMinutes(Match match) =>
        match.Groups["min"].Success && !match.Groups["sec"].Success && match.Groups["part"].Captures.Count < 2;

    private static Shape? ShapeOf(Match match)
    {
        var (first, second) = (AngleOf(match, 0), AngleOf(match, 1));
        var isSwapped = match.Groups["side"].Captures is [var side, _] && char.ToUpperInvariant(side.Value[0]) is 'E' or 'W';
        var radius = IsInWholeMinutes(match) ? Math.Round(MinuteMetres * Math.Sqrt(2)) : 0;
        return isSwapped ? Fix.ShapeOf(second, first, radius) : Fix.ShapeOf(first, second, radius);
    }

    /// <summary>Null if its sign contradicts its hemisphere.</summary>
    private static double? AngleOf(Match match, int index)
    {
        string Value(string group) => match.Groups[group].Captures is { Count: 2 } both ? both[index].Value : "";
        double Number(string digits) => Fix.Number(digits.Replace(',', '.')) ?? 0;
        var size = Number(Value("deg")) + (Number(Value("min") + Value("part")) / 60) + (Number(Value("sec")) / 3600);
        size = Math.Round(size, 6);
        return (Value("side").ToUpperInvariant(), Value("sign")) switch
        {
            (['S' or 'W', ..], "+") or (['N' or 'E', ..], "-") => null,
            (['S' or 'W', ..], _) or (_, "-") => -size,
            _ => size,
        };
    }
}
