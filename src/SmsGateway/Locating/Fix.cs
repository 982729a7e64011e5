using System.Globalization;
using Ng911.Location;

namespace Ng911.SmsGateway.Locating;

/// <summary>Makes a shape of numbers that arrived as text.</summary>
internal static class Fix
{
    public static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>Null for a position that is missing, off the globe, or the 0, 0 of a device that has no fix.</summary>
    public static Shape? ShapeOf(double? latitude, double? longitude, double? radius = null)
    {
        if (latitude is not { } north || longitude is not { } east || (north, east) is (0, 0)
            || new Position(north, east) is not { IsValid: true } position)
        {
            return null;
        }

        return radius > 0 && new CircleShape(position, radius.Value) is { IsValid: true } circle
            ? circle
            : new PointShape(position);
    }
}
