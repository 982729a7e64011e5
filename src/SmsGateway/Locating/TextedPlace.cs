using System.Text.RegularExpressions;
using Ng911.Location;

namespace Ng911.SmsGateway.Locating;

/// <summary>Finds a position in a text. A wrong place is worse than none, so doubtful numbers are ignored.</summary>
internal static partial class TextedPlace
{
    /// <summary>We cannot tell whether an app measured the position or a person copied it, so we claim neither.</summary>
    public const string Method = "Texted";

    private const string Latitude = @"(?<lat>[+-]?[0-9]{1,2}(?:\.[0-9]+)?)";
    private const string Longitude = @"(?<lon>[+-]?[0-9]{1,3}(?:\.[0-9]+)?)(?!\.?[0-9])";

    // Four decimals are eleven metres. Prices, doses, times and temperatures have fewer.
    private const string Fine = @"[0-9]{1,3}\.[0-9]{4,}";
    private const string End = @"(?![\w%/]|[.,:-][0-9])";

    /// <summary>Of several in one form, the last counts: an app appends its fix, and a person corrects themselves.</summary>
    public static Place? In(string text)
    {
        text = text.Replace('\u2212', '-');
        var shape = Last(Appended().Matches(text))
            ?? Last(GeoUri().Matches(text))
            ?? MapLink().Matches(text).Select(link => InLink(link.Value)).LastOrDefault(found => found is not null)
            ?? Degrees.In(text)
            ?? Last(Pair().Matches(text).Where(pair => IsUnmistakable(pair, text)));
        return shape is null ? null : new Place { Shape = shape, Method = Method };
    }

    /// <summary>Whether "S" or "W" stands just before a place in a text.</summary>
    public static bool FollowsHemisphere(string text, int index) =>
        HemisphereBefore().IsMatch(text.AsSpan(0, index)[Math.Max(0, index - 10)..]);

    // A link's pin is preferred to the centre of its map.
    private static Shape? InLink(string link)
    {
        link = Uri.UnescapeDataString(link);
        return Last(Pin().Matches(link)) ?? Last(Viewpoint().Matches(link));
    }

    private static bool IsUnmistakable(Match pair, string text)
    {
        var (latitude, longitude) = (pair.Groups["lat"].Value, pair.Groups["lon"].Value);
        if ((latitude[0] != '-' && FollowsHemisphere(text, pair.Index))
            || (longitude[0] != '-' && HemisphereAfter().IsMatch(text.AsSpan(pair.Index + pair.Length))))
        {
            // One number has a letter for its sign, so reading both as they stand would give the wrong side of the globe.
            return false;
        }

        var isSigned = latitude[0] is '+' or '-' || longitude[0] is '+' or '-';
        var isLast = !text[(pair.Index + pair.Length)..].Any(char.IsLetterOrDigit);
        var isAlone = isLast && !text[..pair.Index].Any(char.IsLetterOrDigit);
        var isVeryFine = latitude.Split('.')[1].Length > 4 && longitude.Split('.')[1].Length > 4;
        return isAlone || (pair.Value.Contains(',') ? isSigned || isVeryFine : isSigned && isLast);
    }

    private static Shape? Last(IEnumerable<Match> matches) => matches
        .Select(match => Fix.ShapeOf(
            Fix.Number(match.Groups["lat"].Value) * (match.Groups["south"].Success ? -1 : 1),
            Fix.Number(match.Groups["lon"].Value) * (match.Groups["west"].Success ? -1 : 1),
            Fix.Number(match.Groups["radius"].Value)))
        .LastOrDefault(shape => shape is not null);

    // "+40.8101 -073.9612", which an app may join to the last word without a space.
    [GeneratedRegex($@"(?<![0-9+-])(?<lat>[+-]{Fine})\s+(?<lon>[+-]{Fine}){End}")]
    private static partial Regex Appended();

    // RFC 5870, whose only reference system is WGS 84, and Android's geo:0,0?q=….
    [GeneratedRegex(
        $@"\bgeo:(?:0,0\?q=)?{Latitude},{Longitude}(?>(?:,-?[0-9.]+)?(?:;crs=wgs84)?)(?!;crs=)"
        + @"(?:;u=(?<radius>[0-9]+(?:\.[0-9]+)?))?",
        RegexOptions.IgnoreCase)]
    private static partial Regex GeoUri();

    [GeneratedRegex(
        @"\b(?:maps\.(?:google|apple)\.|(?:google\.[a-z.]{2,6}|bing\.com)/maps|(?:openstreetmap|osm)\.org/|waze\.com/)\S+",
        RegexOptions.IgnoreCase)]
    private static partial Regex MapLink();

    [GeneratedRegex(
        $@"(?:[?&](?:q|query|coordinate)=(?:loc:)?|/(?:place|search)/){Latitude},[ +]?{Longitude}"
        + $@"|!3d{Latitude}!4d{Longitude}|[?&]mlat={Latitude}&mlon={Longitude}")]
    private static partial Regex Pin();

    [GeneratedRegex($@"(?:[?&](?:ll|cp)=|/@|#map=[0-9]+/){Latitude}[,~/]{Longitude}")]
    private static partial Regex Viewpoint();

    [GeneratedRegex(@"(?<![\w'’])(?:[SW]|[Ss]outh|[Ww]est):? ?$")]
    private static partial Regex HemisphereBefore();

    [GeneratedRegex(@"^°? ?(?:[SW]|south|west)\b", RegexOptions.IgnoreCase)]
    private static partial Regex HemisphereAfter();

    [GeneratedRegex($@"(?<![\w.$€£#+-])(?<lat>[+-]?{Fine})(?:,\s?|\s{{1,2}})(?<lon>[+-]?{Fine}){End}")]
    private static partial Regex Pair();
}
