using System.Text.RegularExpressions;

namespace Ng911.Location.Xml;

/// <summary>Reads the names of units and reference systems as senders spell them. Null is a name that is not known.</summary>
internal static partial class GmlNames
{
    public const double DegreesInRadian = 180 / Math.PI;

    /// <summary>The dimension of a WGS 84 system in latitude-first order (RFC 5491 §5), or null for any other system.</summary>
    public static int? DimensionOf(string srsName) =>
        Wgs84().Match(srsName) is { Success: true } match ? match.Groups["solid"].Success ? 3 : 2 : null;

    /// <summary>OGC's CRS84 is WGS 84 with the longitude first.</summary>
    public static bool IsLongitudeFirst(string srsName) => Crs84().IsMatch(srsName);

    /// <summary>NAD83 and ETRS89, in latitude and longitude, lie within a few metres of WGS 84.</summary>
    public static bool IsNearWgs84(string srsName) => NearWgs84().IsMatch(srsName);

    public static double? MetresIn(string unit) => LastWord(unit) switch
    {
        "9001" or "m" or "mtr" or "mtrs" or ['m', 'e', 't', ..] => 1,
        "9002" or "ft" or "foot" or "feet" => 0.3048,
        "9003" or "ftus" or "us-ft" => 1200.0 / 3937,
        "9036" or "km" or ['k', 'i', 'l', 'o', 'm', ..] => 1000,
        "yd" or "yard" or "yards" => 0.9144,
        "mi" or "mile" or "miles" => 1609.344,
        _ => null,
    };

    public static double? DegreesIn(string unit) => LastWord(unit) switch
    {
        "9102" or "9122" or "°" or ['d', 'e', 'g', ..] => 1,
        "9101" or ['r', 'a', 'd', ..] => DegreesInRadian,
        _ => null,
    };

    private static string LastWord(string unit) =>
        unit.Split([':', '/', '#', ' '], StringSplitOptions.RemoveEmptyEntries).LastOrDefault("").ToLowerInvariant();

    [GeneratedRegex(
        @"((?<![0-9])(4326|(?<solid>4979))|wgs[ _:-]?(19)?84([ _-]?(2d|(?<solid>3d)))?)\W{0,3}\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Wgs84();

    [GeneratedRegex(@"crs:?84\z", RegexOptions.IgnoreCase)]
    private static partial Regex Crs84();

    [GeneratedRegex(@"((?<![0-9])(4269|4258)|nad[ _-]?83|etrs[ _-]?89)\z", RegexOptions.IgnoreCase)]
    private static partial Regex NearWgs84();
}
