using System.Globalization;
using System.Text.RegularExpressions;
using Ng911.Indoor;
using Ng911.Lost.Gis;
using Ng911.Lost.Intake;
using Ng911.Platform;

namespace Ng911.Lost.Buildings;

/// <summary>Reads buildings from a GIS file that has a point for each entrance.</summary>
internal static partial class BuildingFile
{
    private const int MaxStoreys = 300;

    /// <exception cref="InputException">With a line for each entrance that cannot be used.</exception>
    public static List<Building> Read(string path, Action<string> warn)
    {
        using var file = GisFile.Open(path, FieldMap.Nena, warn);
        var options = new IntakeOptions { Report = remark => warn(remark.Text) };
        Dictionary<string, Building> byName = new(StringComparer.OrdinalIgnoreCase);
        var doors = file.Layers.SelectMany(
            layer => new FeatureReader(layer, options).Read(feature => new[] { DoorOf(feature, byName) })).ToList();
        return doors.Count == 0
            ? throw new InputException($"{path} has no entrances.")
            : [.. doors.GroupBy(door => door.Name, byName.Comparer).Select(
                same => byName[same.Key] with { Entrances = [.. same.Select(door => door.Entrance)] })];
    }

    // The first entrance of a building describes it.
    private static (string Name, Entrance Entrance) DoorOf(Feature feature, Dictionary<string, Building> byName)
    {
        var fields = feature.Source;
        var name = fields["Building"] ?? throw Fault("has no Building, which is the name that joins its entrances.");
        var point = feature.Figure.Points is [var only] ? only : throw Fault("is not one point.");
        var building = byName[name] = byName.GetValueOrDefault(name) ?? BuildingOf(fields);
        var label = fields["Floor"] ?? $"{Building.DefaultEntryFloor}";
        return (name, new Entrance(
            point.Y,
            point.X,
            building.FloorOf(label) ?? throw Fault($"is on the Floor {label}, which is not among its Floors.")));
    }

    private static Building BuildingOf(GisFeature fields)
    {
        var storeys = (fields["Floors"] ?? "")
            .Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries)
            .SelectMany(StoreysOf)
            .Take(MaxStoreys + 1)
            .ToList();
        return storeys.Count > MaxStoreys
            || storeys.DistinctBy(storey => storey.Label.ToUpperInvariant()).Count() < storeys.Count
            ? throw Fault($"has Floors with a label twice, or more than {MaxStoreys}.")
            : new Building
            {
                FloorHeight = Number(fields["FloorHeight"] ?? fields["FloorHeigh"], "FloorHeight", 2, 30),
                Landings = (int?)Number(fields["Landings"], "Landings", 1, 10) ?? Building.DefaultLandings,
                LowestFloor = Building.DefaultEntryFloor - Math.Max(0, storeys.FindIndex(storey => storey.Label == "1")),
                Storeys = storeys,
            };
    }

    private static IEnumerable<Storey> StoreysOf(string text)
    {
        var match = Storeys().Match(text) is { Success: true } found
            ? found
            : throw Fault($"has \"{text}\" among its Floors; write them as in B1 1=5.5/3 2-12 14-20.");
        string? Part(string name) => match.Groups[name] is { Success: true, Value: var value } ? value : null;
        var (height, landings) =
            (Number(Part("height"), "a floor's height", 2, 30), (int?)Number(Part("landings"), "a floor's Landings", 1, 10));
        if (Part("label") is { } label)
        {
            return [new Storey(label, height, landings)];
        }

        var first = int.Parse(Part("from")!, CultureInfo.InvariantCulture);
        var last = int.Parse(Part("to")!, CultureInfo.InvariantCulture);
        return first <= last
            ? Enumerable.Range(first, last - first + 1).Select(number => new Storey($"{number}", height, landings))
            : throw Fault($"has \"{text}\" among its Floors; list them from the bottom up.");
    }

    private static double? Number(string? text, string name, double least, double most) => text is null ? null
        : double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number)
        && number >= least && number <= most ? number
        : throw Fault($"has {name} {text}; give a number from {least} to {most}.");

    private static FeatureException Fault(string problem) => new(Flaw.Field, problem);

    [GeneratedRegex(@"^(?:(?<from>[0-9]{1,3})-(?<to>[0-9]{1,3})|(?<label>-?[\p{L}0-9]{1,12}))"
        + "(?:=(?<height>[0-9.]+)(?:/(?<landings>[0-9]+))?)?$")]
    private static partial Regex Storeys();
}
