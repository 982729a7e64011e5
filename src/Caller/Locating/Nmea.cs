using System.Globalization;
using Ng911.Location;

namespace Ng911.Caller;

/// <summary>Reads a satellite receiver's NMEA 0183 sentences: GGA and RMC for the fix, and GST for its error.</summary>
internal sealed class Nmea
{
    // Without GST, the error is the dilution of precision times what one range is usually off by, at 95%.
    private const double MetresPerDilution = 8;
    private const double AssumedDilution = 3;

    // The radius that holds 95% of a circular normal distribution, in standard deviations.
    private const double Sigmas = 2.45;
    private const double MetresASecondInAKnot = 1852 / 3600.0;

    private Position _position;
    private double? _dilution;
    private double? _deviation;
    private int _sinceDeviation;
    private Motion? _motion;

    /// <summary>The time of day of the latest sentence.</summary>
    public TimeSpan? Time { get; private set; }

    /// <returns>
    /// The fix, or null if the line adds nothing to it: it is damaged, of another kind, or says that there is none.
    /// </returns>
    public Place? Read(string line)
    {
        var fields = FieldsOf(line);
        switch (fields)
        {
            case [[_, _, 'G', 'G', 'A'], _, _, _, _, _, var quality, _, var dilution, var altitude, _, var geoid, ..]
                when quality is "1" or "2" or "3" or "4" or "5" && PositionIn(fields, 2) is { } position:

                // GGA's altitude is above the sea, and PIDF-LO's above the ellipsoid.
                (_position, _dilution) = (position with { Altitude = Number(altitude) + Number(geoid) }, Number(dilution));
                break;
            case [[_, _, 'R', 'M', 'C'], _, "A", _, _, _, _, var knots, var course, ..]
                when fields.ElementAtOrDefault(12) is not ("E" or "M" or "S" or "N") && PositionIn(fields, 3) is { } position:
                _position = position with { Altitude = _position.Altitude };
                _motion = Number(knots) is >= 0 and var speed
                    ? new Motion(
                        Math.Round(speed * MetresASecondInAKnot, 1),
                        Number(course) is { } bearing ? new Direction(bearing) : null)
                    : null;
                break;
            case [[_, _, 'G', 'S', 'T'], _, _, _, _, _, var north, var east, ..]:
                (_deviation, _sinceDeviation) = (new[] { Number(north), Number(east) }.Max(), 0);
                return null;
            default:
                return null;
        }

        Time = fields[1].Length >= 6
            && TimeSpan.TryParseExact(fields[1][..6], "hhmmss", CultureInfo.InvariantCulture, out var time) ? time : Time;

        // A receiver that has stopped stating its error may be much worse off by now.
        const int MaxFixesOnOneDeviation = 20;
        var radius = _deviation > 0 && ++_sinceDeviation <= MaxFixesOnOneDeviation
            ? _deviation.Value * Sigmas
            : (_dilution > 0 ? _dilution.Value : AssumedDilution) * MetresPerDilution;
        var ground = _position with { Altitude = null };

        // A receiver's height is about half as good as its position.
        Shape shape = _position.Altitude is null
            ? new CircleShape(ground, Math.Ceiling(radius))
            : new EllipsoidShape(_position, Math.Ceiling(radius), Math.Ceiling(radius), Math.Ceiling(2 * radius), 0);
        return shape.IsValid
            ? new Place { Shape = shape, Method = "GPS", Motion = _motion, Confidence = new Confidence(95) }
            : null;
    }

    // The checksum is required, since a line that has lost its end would otherwise pass for a whole one.
    private static string[] FieldsOf(string line) => line.Trim().Split('$')[^1].Split('*') is [var sentence, var checksum]
        && byte.TryParse(checksum, NumberStyles.HexNumber, CultureInfo.InvariantCulture, out var expected)
        && sentence.Aggregate(0, (sum, letter) => sum ^ letter) == expected
            ? sentence.Split(',')
            : [];

    private static double? Number(string field) =>
        double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    private static Position? PositionIn(string[] fields, int at)
    {
        // Written as degrees and then two digits of minutes.
        static double? Degrees(string field) =>
            Number(field) is >= 0 and var value && value % 100 < 60 ? Math.Floor(value / 100) + (value % 100 / 60) : null;
        var (side, half) = (fields[at + 1], fields[at + 3]);
        if ((Degrees(fields[at]), side, Degrees(fields[at + 2]), half) is not ({ } north, "N" or "S", { } east, "E" or "W"))
        {
            return null;
        }

        var position = new Position(Math.Round(side == "S" ? -north : north, 7), Math.Round(half == "W" ? -east : east, 7));
        return position is { IsValid: true } and not { Latitude: 0, Longitude: 0 } ? position : null;
    }
}
