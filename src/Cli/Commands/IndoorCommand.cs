using System.CommandLine;
using System.Globalization;
using Ng911.Caller.Recordings;
using Ng911.Indoor;
using Ng911.Platform;

namespace Ng911.Cli.Commands;

internal static class IndoorCommand
{
    private static readonly Argument<string> Source = new("FILE")
    {
        Description = "A CSV file of motion sensors, or the folder of a phyphox or Sensor Logger export.",
    };

    public static readonly Option<int?> StartFloor = new("--start-floor")
    {
        Description = "The floor where the recording begins; without it the result is relative.",
        HelpName = "N",
    };

    public static readonly Option<double?> FloorHeight = new("--floor-height")
    {
        Description = $"From one floor to the next; {Building.DefaultFloorHeight} is assumed without it.",
        HelpName = "METRES",
    };

    public static readonly Option<int> Landings = new("--landings")
    {
        Description = "Flights of stairs from one floor to the next.",
        HelpName = "N",
        DefaultValueFactory = _ => Building.DefaultLandings,
    };

    public static readonly Option<string[]> Beacon = new("--beacon")
    {
        Description = "So many seconds into the recording, a beacon gave this floor. It may be repeated.",
        HelpName = "SECONDS=FLOOR",
    };

    private static readonly Option<string> Plot = new("--plot") { Description = "Draw the journey too.", HelpName = "FILE.svg" };

    public static Command Create()
    {
        var command = new Command("indoor", "Estimate the floor that a phone reached, from a recording of its sensors.")
        {
            Source, StartFloor, FloorHeight, Landings, Beacon, Options.Json, Plot,
        };
        command.SetAction(parsed =>
        {
            var (building, start, plot) = (BuildingIn(parsed), StartFloorIn(parsed), PlotIn(parsed));
            var recording = RecordingAt(parsed.GetRequiredValue(Source), parsed);
            var tracker = recording.Track(building, start);
            if (plot is not null)
            {
                FloorPlot.Save(plot, recording, tracker);
            }

            Console.WriteLine(parsed.GetValue(Options.Json) ? FloorReport.Json(tracker) : FloorReport.Text(tracker));
        });
        return command;
    }

    public static Recording RecordingAt(string path, ParseResult parsed)
    {
        var recording = Recording.Read(path, warning => Console.Error.WriteLine($"ng911: {Printable.Of(warning)}"));
        var (first, length) = (recording.Motion[0].Time, (recording.Motion[^1].Time - recording.Motion[0].Time).TotalSeconds);
        Anchor BeaconOf(string text) => text.Split('=') is [var when, var where]
            && double.TryParse(when, CultureInfo.InvariantCulture, out var seconds) && seconds >= 0 && seconds <= length
            && int.TryParse(where, CultureInfo.InvariantCulture, out var floor) && floor is >= -50 and <= 300
                ? new Anchor(first + TimeSpan.FromSeconds(seconds), AnchorSource.FloorBeacon, floor)
                : throw new InputException($"--beacon {text} is not SECONDS=FLOOR within the recording's {length:0.#} s.");
        return recording with { Beacons = [.. (parsed.GetValue(Beacon) ?? []).Select(BeaconOf)] };
    }

    public static Building BuildingIn(ParseResult parsed) => new()
    {
        FloorHeight = parsed.GetValue(FloorHeight) is var height && height is null or (>= 2 and <= 15)
            ? height
            : throw new InputException($"--floor-height {height} is out of range; give 2 to 15 metres, such as 3.5."),
        Landings = parsed.GetValue(Landings) is var landings && landings is >= 1 and <= 10
            ? landings
            : throw new InputException($"--landings {landings} is out of range; give 1 to 10."),
    };

    public static int? StartFloorIn(ParseResult parsed) => parsed.GetValue(StartFloor) is var floor && floor is < -50 or > 300
        ? throw new InputException($"--start-floor {floor} is out of range; give -50 to 300.")
        : floor;

    // The extension is required, so that a typo cannot overwrite the recording.
    private static string? PlotIn(ParseResult parsed) =>
        parsed.GetValue(Plot) is var path && path?.EndsWith(".svg", StringComparison.OrdinalIgnoreCase) is false
            ? throw new InputException($"--plot {path} must name an .svg file.")
            : path;
}
