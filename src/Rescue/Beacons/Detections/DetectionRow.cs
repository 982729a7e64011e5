using System.Globalization;
using System.Text.RegularExpressions;
using Ng911.Rescue.Beacons.Messages;
using Ng911.Rescue.Beacons.Tracking;

namespace Ng911.Rescue.Beacons.Detections;

/// <summary>Turns a row into a detection, or says what is wrong with it.</summary>
internal static partial class DetectionRow
{
    /// <param name="qIsQuartile">Whether this file gives Q as 1 to 4, which decides what a Q of 1 means.</param>
    public static Detection Read(IRow row, int order, bool qIsQuartile)
    {
        var (latitude, longitude) = Coordinates(row, Column.Latitude, Column.Longitude);
        var (mirrorLatitude, mirrorLongitude) = Coordinates(row, Column.MirrorLatitude, Column.MirrorLongitude);
        if (latitude is null && (mirrorLatitude is not null || row.Text(Column.Hex) is null))
        {
            throw row.Fault("it has no position; give latitude and longitude, or a 406 MHz message as hex.");
        }

        var probability = Within(row, Column.Probability, 0, 100) ?? 0.5;
        return new Detection
        {
            Time = Time(row),
            Satellite = row.Text(Column.Satellite),
            Pass = row.Text(Column.Pass),
            Latitude = latitude,
            Longitude = longitude,
            MirrorLatitude = mirrorLatitude,
            MirrorLongitude = mirrorLongitude,
            Probability = probability > 1 ? probability / 100 : probability,
            BiasHz = Within(row, Column.Bias, -1e6, 1e6),
            StdHz = Within(row, Column.Std, 0, 1e6),
            Quartile = Quartile(row, qIsQuartile),
            CtaFlag = CtaFlag(row),
            ErrorKm = Within(row, Column.Error, 0.001, 5000),
            Hex = Hex(row, hasPosition: latitude is not null),
            Order = order,
        };
    }

    // The year must come first, because 03/04 is a different day on each side of the Atlantic.
    private static DateTimeOffset Time(IRow row)
    {
        var text = row.Text(Column.Time) ?? throw row.Fault("it has no time; give one such as 2026-03-14T09:26:00Z.");
        if (UnixSeconds().IsMatch(text))
        {
            return DateTimeOffset.UnixEpoch.AddSeconds(double.Parse(text, CultureInfo.InvariantCulture));
        }

        var plain = text.Replace("UTC", "Z", StringComparison.OrdinalIgnoreCase);
        return YearFirst().IsMatch(text)
            && DateTimeOffset.TryParse(plain, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time)
                ? time.ToUniversalTime()
                : throw row.Fault($"time \"{text}\" is not a date and time such as 2026-03-14T09:26:00Z.");
    }

    private static (double?, double?) Coordinates(IRow row, string[] latitude, string[] longitude) =>
        (Within(row, latitude, -90, 90), Within(row, longitude, -180, 360)) switch
        {
            (not null, null) => throw row.Fault($"it has a {latitude[0]} but no {longitude[0]}."),
            (null, not null) => throw row.Fault($"it has a {longitude[0]} but no {latitude[0]}."),
            var (north, east) => (north, east > 180 ? east - 360 : east),
        };

    private static int? Quartile(IRow row, bool qIsQuartile) =>
        row.Number(Column.Quartile) is not null ? Whole(row, Column.Quartile, 1, 4)
        : qIsQuartile ? Whole(row, Column.Q, 1, 4)
        : Within(row, Column.Q, 0, 1) is { } share ? Grading.QuartileOf(share)
        : null;

    // The paper writes CTA for both the angle and its flag. As angles, 1° and -1° are on the fringe too, so only 0 differs.
    private static int CtaFlag(IRow row) => Whole(row, Column.CtaFlag, -1, 1)
        ?? (Within(row, Column.CtaDegrees, -90, 90), Within(row, Column.Cta, -90, 90)) switch
        {
            ({ } degrees, _) => Grading.CtaFlagOf(degrees),
            (_, { } flag and (-1 or 0 or 1)) => (int)flag,
            (_, { } degrees) => Grading.CtaFlagOf(degrees),
            _ => 0,
        };

    private static string? Hex(IRow row, bool hasPosition) => row.Text(Column.Hex) is not { } text
        ? null
        : BeaconMessage.Decode(text) switch
        {
            { Fault: { } fault } => throw row.Fault($"its message cannot be read. {fault}"),
            { Message.IsReliable: false } when !hasPosition =>
                throw row.Fault("its message has more errors than can be corrected, and it has no position."),
            _ => PastedHex.DigitsOf(text),
        };

    private static int? Whole(IRow row, string[] column, int least, int most) => Within(row, column, least, most) switch
    {
        null => null,
        { } number when double.IsInteger(number) => (int)number,
        _ => throw row.Fault($"{column[0]} {row.Text(column)} is not a whole number from {least} to {most}."),
    };

    private static double? Within(IRow row, string[] column, double least, double most) =>
        row.Number(column) is var number && (number < least || number > most)
            ? throw row.Fault($"{column[0]} {row.Text(column)} is out of range; give {least} to {most}.")
            : number;

    [GeneratedRegex(@"^[0-9]{9,10}(\.[0-9]+)?$")]
    private static partial Regex UnixSeconds();

    [GeneratedRegex("^[0-9]{4}[-/][0-9]{1,2}[-/][0-9]{1,2}[Tt ]+[0-9]")]
    private static partial Regex YearFirst();
}
