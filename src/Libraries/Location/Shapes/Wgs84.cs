using static System.Math;

namespace Ng911.Location;

/// <summary>Measurement on the WGS 84 ellipsoid. A sphere would be wrong by up to five metres in a kilometre.</summary>
internal static class Wgs84
{
    private const double EquatorialRadius = 6_378_137;
    private const double Flattening = 1 / 298.257223563;
    private const double PolarRadius = EquatorialRadius * (1 - Flattening);
    private const double EccentricitySquared = Flattening * (2 - Flattening);

    /// <summary>Lambert's formula: no iteration, and good to about a centimetre in ten kilometres.</summary>
    public static double Distance(Position start, Position end)
    {
        var (first, second) = (ReducedLatitude(start), ReducedLatitude(end));
        var (mean, half) = ((first + second) / 2, (second - first) / 2);
        var halfLongitude = double.DegreesToRadians(end.Longitude - start.Longitude) / 2;
        var haversine = Min(1, Square(Sin(half)) + (Cos(first) * Cos(second) * Square(Sin(halfLongitude))));
        if (haversine == 0)
        {
            return 0;
        }

        var arc = 2 * Asin(Sqrt(haversine));
        var x = haversine == 1 ? 0 : (arc - Sin(arc)) * Square(Sin(mean) * Cos(half)) / (1 - haversine);
        var y = (arc + Sin(arc)) * Square(Cos(mean) * Sin(half)) / haversine;
        return EquatorialRadius * (arc - (Flattening / 2 * (x + y)));
    }

    /// <summary>Vincenty's direct solution, in his notation. The bearing is in degrees clockwise from north.</summary>
    public static Position Travel(Position start, double bearing, double metres)
    {
        if (metres == 0)
        {
            return start;
        }

        var (sinBearing, cosBearing) = SinCos(double.DegreesToRadians(bearing % 360));
        var (sinU, cosU) = SinCos(ReducedLatitude(start));
        var sigma1 = Atan2(sinU, cosU * cosBearing);
        var sinAlpha = cosU * sinBearing;
        var cos2Alpha = 1 - Square(sinAlpha);
        var u2 = cos2Alpha * (Square(EquatorialRadius / PolarRadius) - 1);
        var a = 1 + (u2 / 256 * (64 + (u2 * (-12 + (5 * u2)))));
        var b = u2 / 512 * (128 + (u2 * (-64 + (37 * u2))));

        // Each round gains nearly three digits.
        var sigma = metres / (PolarRadius * a);
        for (var round = 0; round < 3; round++)
        {
            sigma = (metres / (PolarRadius * a)) + (b * Series(sigma1, sigma, b / 4));
        }

        var (sin, cos) = SinCos(sigma);
        var latitude = Atan2(
            (sinU * cos) + (cosU * sin * cosBearing),
            (1 - Flattening) * double.Hypot(sinAlpha, (sinU * sin) - (cosU * cos * cosBearing)));
        var lambda = Atan2(sin * sinBearing, (cosU * cos) - (sinU * sin * cosBearing));
        var c = Flattening / 16 * cos2Alpha * (4 + (Flattening * (4 - (3 * cos2Alpha))));
        var east = lambda - ((1 - c) * Flattening * sinAlpha * (sigma + (c * Series(sigma1, sigma, c))));
        return start with
        {
            Latitude = double.RadiansToDegrees(latitude),
            Longitude = IEEERemainder(start.Longitude + double.RadiansToDegrees(east), 360),
        };
    }

    /// <summary>The square metres between the equator and a latitude, for each degree of longitude.</summary>
    public static double ZoneArea(double latitude)
    {
        var eccentricity = Sqrt(EccentricitySquared);
        var sin = Sin(double.DegreesToRadians(latitude));
        var zone = (sin / (1 - (EccentricitySquared * Square(sin)))) + (Atanh(eccentricity * sin) / eccentricity);
        return double.DegreesToRadians(Square(PolarRadius) / 2 * zone);
    }

    private static double Series(double sigma1, double sigma, double factor)
    {
        var middle = Cos((2 * sigma1) + sigma);
        return Sin(sigma) * (middle + (factor * Cos(sigma) * ((2 * Square(middle)) - 1)));
    }

    private static double ReducedLatitude(Position position) =>
        Atan((1 - Flattening) * Tan(double.DegreesToRadians(position.Latitude)));

    private static double Square(double value) => value * value;
}
