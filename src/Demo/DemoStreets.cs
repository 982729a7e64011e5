using System.Text.Json;
using Ng911.Location;

namespace Ng911.Demo;

/// <summary>
/// A made-up grid of streets and houses around Rochester's centre, for the console's map and for LoST's addresses.
/// </summary>
internal static class DemoStreets
{
    private const double BlockHeight = 0.0012;
    private const double BlockWidth = 0.0024;
    private const int HousesInABlock = 4;

    private static readonly string[] Streets =
    [
        "Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Ginkgo", "Hazel", "Ironwood", "Juniper", "Larch", "Maple",
        "Oak", "Poplar", "Rowan", "Spruce", "Willow",
    ];

    private static readonly string[] Avenues =
        ["1st", "2nd", "3rd", "4th", "5th", "6th", "7th", "8th", "9th", "10th", "11th", "12th", "13th"];

    public static IReadOnlyList<(int Number, string Street, Position At)> Houses { get; } =
    [
        .. from row in Enumerable.Range(0, Streets.Length)
           from column in Enumerable.Range(0, Avenues.Length - 1)
           from lot in Enumerable.Range(0, HousesInABlock)
           from side in Enumerable.Range(0, 2)
           let number = ((column + 1) * 100) + (lot * 12) + side + 2
           select (number, Streets[row], At(row + (side == 0 ? 0.2 : -0.2), column + ((lot + 1) / 5.0))),
    ];

    public static string RoadsAsGeoJson()
    {
        static object Road(string name, Position from, Position to) =>
            Feature(new { St_Name = name }, "LineString", new[] { Pair(from), Pair(to) });
        return Collection(
        [
            .. Streets.Select((name, row) => Road($"{name} Street", At(row, 0), At(row, Avenues.Length - 1))),
            .. Avenues.Select((name, column) => Road($"{name} Avenue", At(0, column), At(Streets.Length - 1, column))),
        ]);
    }

    public static string HousesAsGeoJson() => Collection(Houses.Select(house => Feature(
        new
        {
            Add_Number = house.Number,
            St_Name = house.Street,
            St_PosTyp = "Street",
            A3 = "Rochester",
            A1 = "NY",
            Country = "US",
        },
        "Point",
        Pair(house.At))));

    private static string Collection(IEnumerable<object> features) =>
        JsonSerializer.Serialize(new { type = "FeatureCollection", features });

    private static double[] Pair(Position at) => [at.Longitude, at.Latitude];

    private static object Feature(object properties, string type, object coordinates) =>
        new { type = "Feature", properties, geometry = new { type, coordinates } };

    private static Position At(double row, double column) => new(
        Math.Round(DemoPlaces.Monroe.Downtown.Latitude + ((row - (Streets.Length / 2)) * BlockHeight), 6),
        Math.Round(DemoPlaces.Monroe.Downtown.Longitude + ((column - (Avenues.Length / 2)) * BlockWidth), 6));
}
