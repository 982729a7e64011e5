using System.Globalization;
using System.Text.RegularExpressions;
using Ng911.Location;

namespace Ng911.SmsGateway.Locating;

/// <summary>The SMS in which a handset reports its position during an emergency call (ETSI TS 103 625).</summary>
internal static partial class AdvancedMobileLocation
{
    private const double LatestUnixTime = 1e11;

    public static bool IsReport(string text) => Header().IsMatch(text);

    /// <summary>Null if the handset had no fix.</summary>
    public static Place? PlaceIn(string report)
    {
        var fields = report.Split(';')
            .Select(field => field.Split('=', 2, StringSplitOptions.TrimEntries))
            .Where(pair => pair.Length == 2)
            .DistinctBy(pair => pair[0])
            .ToDictionary(pair => pair[0], pair => pair[1]);
        var place = Header().Match(report).Groups[1].Value == "1"
            ? FromVersion1(fields.GetValueOrDefault)
            : FromVersion2(fields.GetValueOrDefault);
        return place is { Shape: not null, Method: not null } ? place : null;
    }

    // Here lt and lg are the latitude and the longitude.
    private static Place FromVersion1(Func<string, string?> field) => new()
    {
        Shape = Fix.ShapeOf(Fix.Number(field("lt")), Fix.Number(field("lg")), Fix.Number(field("rd"))),
        Confidence = ConfidenceOf(field("lc")),
        Method = MethodOf(field("pm")),
        Timestamp = DateTimeOffset.TryParseExact(
            field("top"), "yyyyMMddHHmmss", CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var at)
            ? at
            : null,
    };

    // Here lt is the seconds from the call (et) to the fix, and lg is the handset's language.
    private static Place FromVersion2(Func<string, string?> field)
    {
        var (location, height) = (Numbers(field("lo")), Numbers(field("lz")));
        var shape = Fix.ShapeOf(location.ElementAtOrDefault(0), location.ElementAtOrDefault(1), location.ElementAtOrDefault(2));
        if (shape is CircleShape { Radius: var radius } && height is [{ } altitude, > 0 and double error])
        {
            var solid = new EllipsoidShape(shape.Center with { Altitude = altitude }, radius, radius, error, 0);
            shape = solid.IsValid ? solid : shape;
        }

        var seconds = Fix.Number(field("et")) + (Fix.Number(field("lt")) ?? 0);
        return new Place
        {
            Shape = shape,
            Confidence = ConfidenceOf(field("lc")),
            Method = MethodOf(field("ls")),
            Timestamp = seconds is > 0 and < LatestUnixTime ? DateTimeOffset.UnixEpoch.AddSeconds(seconds.Value) : null,
        };
    }

    private static double?[] Numbers(string? list) => [.. (list ?? "").Split(',').Select(Fix.Number)];

    private static Confidence? ConfidenceOf(string? percent) =>
        Fix.Number(percent) is > 0 and <= 100 and var known ? new Confidence(known) : null;

    // IANA's method tokens where one fits. N says that no method worked, whatever the other fields hold.
    private static string? MethodOf(string? source) => source?.ToUpperInvariant() switch
    {
        "N" => null,
        "G" => "GPS",
        "W" => "802.11",
        "C" => "Cell",
        _ => "AML",
    };

    [GeneratedRegex("""^\s*A"ML=([12]);""")]
    private static partial Regex Header();
}
