using System.Text.RegularExpressions;
using Ng911.Location;

namespace Ng911.Rescue.Aprs;

/// <summary>
/// Earlier points at the start of a report's comment (Hanssen, "Improving Trails from GPS Trackers…").
/// Each is the earlier point minus the main one, in two's complement, as the Arctic Tracker sends it.
/// The paper calls the seconds unsigned, and its worked example is wrong.
/// </summary>
internal static partial class Piggyback
{
    private const string Prefix = "/*";
    private const string Alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    private const double StepsPerDegree = 100_000;
    private const int MaxAgeSeconds = 1 << 11;
    private const int MaxSteps = (1 << 17) - 1;

    // A word that begins with a capital lies in the future, and one whose third letter is small lies over 54 km away.
    private const double MaxMetres = 50_000;
    private const double MaxMetresPerSecond = 200;

    /// <summary>The points, oldest first, and what is left of the comment.</summary>
    public static (IReadOnlyList<AprsPoint> Points, string Comment) Read(AprsPoint main, string comment)
    {
        var match = Groups().Match(comment);
        var points = match.Groups[1].Captures
            .Select(group => Earlier(main, group.Value))
            .Where(point => CanPrecede(point, main))
            .DistinctBy(point => point.Time)
            .OrderBy(point => point.Time)
            .ToList();
        return (points, points.Count == 0 ? comment : comment[match.Length..]);
    }

    /// <summary>Points that are too old or too far away for a delta are left out. Empty if that is all of them.</summary>
    public static string Write(AprsPoint main, IEnumerable<AprsPoint> earlier)
    {
        var groups = string.Concat(earlier.Where(point => CanPrecede(point, main)).Select(point => Group(main, point)));
        return groups.Length == 0 ? "" : Prefix + groups;
    }

    private static string Group(AprsPoint main, AprsPoint point)
    {
        var seconds = (int)(point.Time.ToUnixTimeSeconds() - main.Time.ToUnixTimeSeconds());
        var north = (int)Math.Round((point.Position.Latitude - main.Position.Latitude) * StepsPerDegree);
        var east = (int)Math.Round(Math.IEEERemainder(point.Position.Longitude - main.Position.Longitude, 360) * StepsPerDegree);
        var fits = seconds >= -MaxAgeSeconds && Math.Abs(east) <= MaxSteps;
        return fits ? Digits(seconds, 2) + Digits(north, 3) + Digits(east, 3) : "";
    }

    private static AprsPoint Earlier(AprsPoint main, string group) => main with
    {
        Time = main.Time.AddSeconds(Signed(group[..2])),
        Position = new Position(
            main.Position.Latitude + (Signed(group[2..5]) / StepsPerDegree),
            Math.IEEERemainder(main.Position.Longitude + (Signed(group[5..]) / StepsPerDegree), 360)),
        Recovered = true,
    };

    /// <summary>Keeps out words, and deltas that overflowed in the tracker.</summary>
    private static bool CanPrecede(AprsPoint point, AprsPoint main)
    {
        var seconds = (main.Time - point.Time).TotalSeconds;
        return seconds >= 1
            && point.Position.IsValid
            && point.Position.MetresTo(main.Position) <= Math.Min(MaxMetres, seconds * MaxMetresPerSecond);
    }

    private static int Signed(string digits)
    {
        var spare = 32 - (6 * digits.Length);
        return digits.Aggregate(0, (sum, digit) => (sum << 6) | Alphabet.IndexOf(digit)) << spare >> spare;
    }

    private static string Digits(int value, int count) =>
        string.Concat(Enumerable.Range(1, count).Select(place => Alphabet[(value >> (6 * (count - place))) & 63]));

    // Eight digits are far more likely a telephone number than a point.
    [GeneratedRegex(@"^/\*(?![0-9]{8})([A-Za-z0-9+/]{8})+(?= |\z)")]
    private static partial Regex Groups();
}
