using System.CommandLine;
using Ng911.Lost.Intake;
using Ng911.Lost.Review;
using Ng911.Lost.Simplifying;
using Ng911.Platform;

namespace Ng911.Cli.Commands;

/// <summary>The <c>boundaries</c> commands that need no configuration.</summary>
internal static class GisCommands
{
    public static Command Lint()
    {
        var files = GisOptions.Files();
        var geoJson =
            new Option<bool>("--geojson") { Description = "Print the findings as GeoJSON, to lay over the layers in a GIS." };
        var gapWidth = new Option<double>("--gap-width")
        {
            Description = "Also report gaps up to this wide that are open to the outside.",
            HelpName = "METRES",
            DefaultValueFactory = _ => 500,
        };
        var command =
            new Command("lint", "Report gaps, overlaps, invalid rings, swapped axes and bad URIs; exit 1 if there are any.")
        {
            files, geoJson, gapWidth,
        };
        GisOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            var width = parsed.GetValue(gapWidth) is >= 0 and <= 100_000 and var metres
                ? metres
                : throw new InputException("--gap-width is from 0 to 100000.");
            var remarks =
                new Lint(width, DateTimeOffset.UtcNow).Run(parsed.GetRequiredValue(files), GisOptions.In(parsed, _ => { }));
            var flaws = remarks.FindAll(remark => remark.Flaw != Flaw.None);
            var words = parsed.GetValue(geoJson) ? Console.Error : Console.Out;
            foreach (var remark in remarks)
            {
                var place = remark.Place?.InteriorPoint is { } at
                    && !remark.Text.Contains(" near ") ? $" At {new Location.Position(at.Y, at.X)}." : "";
                words.WriteLine(Printable.Of(
                    remark.Flaw == Flaw.None
                        ? remark.Text
                        : $"{remark.Flaw.ToString().ToLowerInvariant()}: {remark.Text}{place}"));
            }

            words.WriteLine(
                flaws.Count switch { 0 => "Nothing was found.", 1 => "1 finding.", var count => $"{count} findings." });
            if (parsed.GetValue(geoJson))
            {
                Lost.Review.Lint.Write(Console.OpenStandardOutput(), flaws);
            }

            return Math.Sign(flaws.Count);
        });
        return command;
    }

    public static Command Simplify()
    {
        var file = new Argument<string>("FILE") { Description = "Polygons in GeoJSON, a Shapefile or a GeoPackage." };
        var points = new Option<int>("--max-points")
        {
            Description = "For each feature, over all its rings.",
            HelpName = "N",
            DefaultValueFactory = _ => 100,
        };
        var coverage = new Option<double>("--min-coverage")
        {
            Description = "The part of each area that must be kept, even if that takes more points.",
            HelpName = "0..1",
            DefaultValueFactory = _ => 0.9,
        };
        var population =
            new Option<string>("--population") { Description = "Weighted points or tracts to keep inside.", HelpName = "FILE" };
        var command = new Command("simplify", "Print each polygon with fewer points, wholly inside the original, as GeoJSON.")
        {
            file, points, coverage, population,
        };
        GisOptions.AddTo(command);
        command.SetAction(parsed =>
        {
            var simplification = new Simplification(
                parsed.GetValue(points) is >= 4 and var most
                    ? most
                    : throw new InputException("--max-points is at least 4, a closed triangle."),
                parsed.GetValue(coverage) is >= 0 and <= 1 and var least
                    ? least
                    : throw new InputException("--min-coverage is from 0 to 1, such as 0.9."),
                GisOptions.In(parsed, remark => GisOptions.Print(Console.Error, remark)));
            if (parsed.GetValue(population) is { } path)
            {
                simplification.AddPopulation(path);
            }

            simplification.Run(parsed.GetRequiredValue(file), Console.OpenStandardOutput());
        });
        return command;
    }
}
