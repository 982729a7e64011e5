using System.Globalization;

namespace Ng911.Indoor;

/// <param name="Label">What the signs say, such as B1, M or 14.</param>
/// <param name="Height">Metres to the floor above, where they differ from the building's usual.</param>
/// <param name="Landings">Landings on the stairs to the floor above, the one on that floor included.</param>
public sealed record Storey(string Label, double? Height = null, int? Landings = null);

public sealed record Entrance(double Latitude, double Longitude, int Floor);

/// <summary>
/// What is known of a building; all of it is optional. Floors are numbered without gaps, so the one under 1 is 0, and one
/// labelled 14 may be number 13.
/// </summary>
public sealed record Building
{
    // The mean of offices and homes, after the Council on Tall Buildings and Urban Habitat.
    public const double DefaultFloorHeight = 3.5;
    public const int DefaultLandings = 2;
    public const int DefaultEntryFloor = 1;

    /// <summary>The usual metres from floor to floor. Without it the default is assumed, at a cost in certainty.</summary>
    public double? FloorHeight { get; init => field = Checked(value); }

    public int Landings { get; init => field = Checked(value); } = DefaultLandings;

    /// <summary>The number of the first of <see cref="Storeys"/>.</summary>
    public int LowestFloor { get; init; } = DefaultEntryFloor;

    /// <summary>Every storey from the bottom up, or none. An anchored estimate never leaves those listed.</summary>
    public IReadOnlyList<Storey> Storeys { get; init => field = [.. value.Select(Checked)]; } = [];

    public IReadOnlyList<Entrance> Entrances { get; init; } = [];

    public string LabelOf(int floor) => StoreyAt(floor)?.Label ?? floor.ToString(CultureInfo.InvariantCulture);

    /// <summary>The number of the floor with this label; null if the building has none.</summary>
    public int? FloorOf(string label)
    {
        if (Storeys.Count == 0)
        {
            return int.TryParse(label, CultureInfo.InvariantCulture, out var floor) ? floor : null;
        }

        var index = Storeys.ToList().FindIndex(storey => storey.Label.Equals(label.Trim(), StringComparison.OrdinalIgnoreCase));
        return index < 0 ? null : LowestFloor + index;
    }

    // In the methods below, a level is a floor's number plus the fraction of the way to the next floor.
    internal double LevelAfterRise(double level, double metres) => Advance(level, metres, HeightOf);

    internal double LevelAfterFlights(double level, double flights) =>
        Advance(level, flights, floor => StoreyAt(floor)?.Landings ?? Landings);

    internal double MetresBetween(double from, double to)
    {
        var (low, high) = (Math.Min(from, to), Math.Max(from, to));
        var metres = 0.0;
        for (var floor = (int)Math.Floor(low); floor < high; floor++)
        {
            metres += (Math.Min(high, floor + 1) - Math.Max(low, floor)) * HeightOf(floor);
        }

        return to < from ? -metres : metres;
    }

    internal double Confine(double level) =>
        Storeys.Count == 0 ? level : Math.Clamp(level, LowestFloor, LowestFloor + Storeys.Count - 1);

    internal bool KnowsHeightOf(int floor) => (StoreyAt(floor)?.Height ?? FloorHeight) is not null;

    private double HeightOf(int floor) => StoreyAt(floor)?.Height ?? FloorHeight ?? DefaultFloorHeight;

    private Storey? StoreyAt(int floor) => Storeys.ElementAtOrDefault(floor - LowestFloor);

    private static double Advance(double level, double amount, Func<int, double> amountInStorey)
    {
        var direction = Math.Sign(amount);
        for (var left = Math.Abs(amount); left > 0;)
        {
            var next = direction > 0 ? Math.Floor(level) + 1 : Math.Ceiling(level) - 1;
            var whole = amountInStorey((int)(direction > 0 ? next - 1 : next));
            var needed = Math.Abs(next - level) * whole;
            level = left < needed ? level + (direction * left / whole) : next;
            left -= needed;
        }

        return level;
    }

    private static Storey Checked(Storey storey) =>
        new(storey.Label, Checked(storey.Height), storey.Landings is { } landings ? Checked(landings) : null);

    private static double? Checked(double? height) => height is null or (>= 1 and <= 100)
        ? height
        : throw new ArgumentOutOfRangeException(nameof(height), height, "A floor is 1 to 100 m high.");

    private static int Checked(int landings) =>
        landings >= 1 ? landings : throw new ArgumentOutOfRangeException(nameof(landings), landings, "A floor has a landing.");
}
