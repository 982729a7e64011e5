using System.CommandLine;
using Ng911.Lost.Gis;
using Ng911.Lost.Intake;
using Ng911.Platform;
using Ng911.Platform.Files;
using Spectre.Console;

namespace Ng911.Cli.Commands;

/// <summary>The options that say how to read a GIS file, and how the reading is shown.</summary>
internal static class GisOptions
{
    private static readonly Option<string[]> Field =
        new("--field")
        {
            Description = "Take one of NENA's fields from another, as in ServiceURI=PSAP_URI.",
            HelpName = "NAME=FIELD",
        };

    private static readonly Option<string[]> Set =
        new("--set")
        {
            Description = "Give one of NENA's fields a value, as in ServiceURI=sip:{FIPS}@example.org.",
            HelpName = "NAME=TEXT",
        };

    private static readonly Option<string> Crs =
        new("--crs")
        {
            Description = "The reference system, if the file states none or the wrong one.",
            HelpName = "EPSG:CODE|FILE.prj",
        };

    private static readonly Option<string> Only =
        new("--only") { Description = "Read this one layer of a file that has several.", HelpName = "LAYER" };

    private static readonly Option<string> Kind =
        new Option<string>("--kind") { Description = "What the layer holds, if its fields do not show that." }
            .AcceptOnlyFromAmong("boundaries", "addresses", "roads", "areas");

    public static Argument<string[]> Files() =>
        new("FILE")
        {
            Description = "GeoJSON, a Shapefile (also zipped), a GeoPackage, or addresses as CSV.",
            Arity = ArgumentArity.OneOrMore,
        };

    public static void AddTo(Command command)
    {
        foreach (var option in new Option[] { Field, Set, Crs, Only, Kind })
        {
            command.Add(option);
        }
    }

    public static IntakeOptions In(ParseResult parsed, Action<Remark> report) => new()
    {
        Fields = FieldMap.Of(parsed.GetValue(Field) ?? [], parsed.GetValue(Set) ?? []),
        System = parsed.GetValue(Crs) is var system && system?.EndsWith(".prj", StringComparison.OrdinalIgnoreCase) == true
            ? UserFile.ReadText(system)
            : system,
        Only = parsed.GetValue(Only),
        Kind = parsed.GetValue(Kind) is { } kind ? Enum.Parse<LayerKind>(kind, ignoreCase: true) : null,
        Report = report,
    };

    public static void Print(TextWriter output, Remark remark) =>
        output.WriteLine(Printable.Of(remark.Flaw == Flaw.None ? remark.Text : $"warning: {remark.Text}"));

    /// <summary>Shows a bar for each layer on standard error; in a pipe, a line now and then.</summary>
    public static Task<T> WithProgressAsync<T>(
        ParseResult parsed, Action<Remark> report, Func<IntakeOptions, Task<T>> work, CancellationToken cancellation)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(Console.Error),
            Interactive = Console.IsErrorRedirected ? InteractionSupport.No : InteractionSupport.Detect,
        });
        Dictionary<GisLayer, ProgressTask> bars = [];
        return console.Progress().StartAsync(display => work(In(parsed, report) with
        {
            Progress = (layer, read) =>
            {
                cancellation.ThrowIfCancellationRequested();
                bars[layer] = bars.GetValueOrDefault(layer)
                    ?? display.AddTask(Markup.Escape(Printable.Of(layer.Name)), maxValue: Math.Max(1, layer.Count));
                bars[layer].Value = read;
            },
        }));
    }
}
