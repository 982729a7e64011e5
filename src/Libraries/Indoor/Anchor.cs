namespace Ng911.Indoor;

public enum AnchorSource
{
    /// <summary>Somebody said so.</summary>
    Given,
    EntranceBeacon,
    FloorBeacon,
    NearestEntrance,
}

/// <summary>A floor known at one moment by other means than motion. It replaces everything estimated before it.</summary>
/// <param name="Building">The building entered; null to stay in the same one.</param>
public sealed record Anchor(TimeSpan Time, AnchorSource Source, int Floor, Building? Building = null)
{
    private const double EarthRadius = 6_371_000;

    // The last fix before a door is taken among tall buildings, where a receiver overstates its accuracy: Song measured errors up
    // to 27 m.
    private const double MinFixError = 30;
    private const double FarthestWalkUnseen = 50;

    /// <summary>Metres either way that the anchor itself may be wrong by.</summary>
    public double Uncertainty { get; init; }

    /// <summary>
    /// The entrance nearest to the last satellite fix, or null if none is within reach. Where an entrance on another floor fits
    /// the fix too, the uncertainty covers it.
    /// </summary>
    /// <param name="accuracy">The radius in metres that the receiver gave for the fix.</param>
    public static Anchor? AtNearestEntrance(
        TimeSpan time, IEnumerable<Building> buildings, double latitude, double longitude, double accuracy)
    {
        var error = Math.Max(accuracy, MinFixError);
        var doors = (
            from building in buildings
            from entrance in building.Entrances
            let distance = Distance(entrance, latitude, longitude)
            where distance <= error + FarthestWalkUnseen
            orderby distance
            select (Building: building, entrance.Floor, Distance: distance)).ToList();
        if (doors is not [var nearest, ..])
        {
            return null;
        }

        return new Anchor(time, AnchorSource.NearestEntrance, nearest.Floor, nearest.Building)
        {
            Uncertainty = doors
                .Where(door => door.Distance <= nearest.Distance + error)
                .Max(door => Math.Abs(nearest.Building.MetresBetween(nearest.Floor, door.Floor))),
        };
    }

    // A flat-earth approximation is enough over the length of a street.
    private static double Distance(Entrance entrance, double latitude, double longitude)
    {
        var north = entrance.Latitude - latitude;
        var east = Math.IEEERemainder(entrance.Longitude - longitude, 360) * Math.Cos(double.DegreesToRadians(latitude));
        return EarthRadius * double.DegreesToRadians(double.Hypot(north, east));
    }
}
