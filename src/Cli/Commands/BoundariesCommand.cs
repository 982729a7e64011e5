using System.CommandLine;
using Ng911.Lost;
using Ng911.Lost.Intake;
using Ng911.Lost.Layers;
using Ng911.Platform;

namespace Ng911.Cli.Commands;

/// <summary>
/// The commands that work on a LoST server's stored layers. Those that need only a file are <see cref="GisCommands"/>.
/// </summary>
internal static class BoundariesCommand
{
    private static readonly Option<string> Service =
        new("--service") { Description = "The LoST server, if the configuration has several.", HelpName = "NAME" };

    public static Command Create() => new("boundaries", "Import, check, simplify and export GIS layers.")
    {
        Import(), GisCommands.Lint(), GisCommands.Simplify(), Export(), List(), Rollback(), Remove(),
    };

    private static Command Import()
    {
        var files = GisOptions.Files();
        var layer = new Option<string>("--layer")
        {
            Description = "The layer to add or replace; by default, the file's name.",
            HelpName = "NAME",
        };
        var dryRun = new Option<bool>("--dry-run") { Description = "Say which areas would change PSAP, and change nothing." };
        var command = new Command("import", "Put service boundaries, address points, roads or civic boundaries into use.")
        {
            files, layer, dryRun,
        };
        GisOptions.AddTo(command);
        return OnLayers(command, async (parsed, admin, cancellation) =>
        {
            var (paths, name, isDryRun) = (parsed.GetRequiredValue(files), parsed.GetValue(layer), parsed.GetValue(dryRun));
            if (name is not null && (paths.Length > 1 || string.IsNullOrWhiteSpace(name) || name.Any(char.IsControl)))
            {
                throw new InputException("--layer takes a name, and one file at a time.");
            }

            List<Remark> remarks = [];
            ImportOutcome outcome;
            try
            {
                outcome = await GisOptions.WithProgressAsync(parsed, remarks.Add, options =>
                    admin.ImportAsync(paths, name, options, isDryRun, cancellation), cancellation);
            }
            finally
            {
                foreach (var remark in remarks)
                {
                    GisOptions.Print(Console.Out, remark);
                }
            }

            foreach (var change in outcome.Changes)
            {
                Console.WriteLine(Printable.Of(change.ToString()));
            }

            if (outcome.Changes.Count == 0)
            {
                Console.WriteLine("No area changes PSAP.");
            }

            foreach (var (stored, isReplacement) in outcome.Layers)
            {
                Console.WriteLine(Printable.Of(
                    $"The layer {stored} {(isDryRun ? "would be" : "was")} {(isReplacement ? "replaced" : "added")}."));
            }

            Console.WriteLine(isDryRun ? "Nothing was changed." : "To undo this: ng911 boundaries rollback");
        });
    }

    private static Command Export()
    {
        var layer = LayerName("The layer; by default, all the service boundaries.", ArgumentArity.ZeroOrOne);
        return OnLayers(new Command(
            "export", "Print layers as GeoJSON with NENA's field names.") { layer }, async (parsed, admin, cancellation) =>
            LayerExport.Write(Console.OpenStandardOutput(), await admin.ReadAsync(parsed.GetValue(layer), cancellation)));
    }

    private static Command List() =>
        OnLayers(new Command("list", "Show the stored layers."), async (_, admin, cancellation) =>
    {
        var catalogue = await admin.ListAsync(cancellation);
        if (catalogue.History.Count == 0)
        {
            Console.WriteLine("Nothing has been imported.");
        }

        foreach (var version in catalogue.History.OrderBy(version => version.Name, StringComparer.Ordinal))
        {
            var state = catalogue.InUse.Contains(version) ? "in use" : "earlier";
            Console.WriteLine(Printable.Of(version.Kind == LayerKind.Removed
                ? $"{version.Name}: removed {version.ImportedAt:u}"
                : $"{version.Name}: {state}, {version.Kind}, {version.Records:N0} records, "
                    + $"imported {version.ImportedAt:u} from {version.Origin}"));
        }
    });

    private static Command Rollback()
    {
        var layer = LayerName("The layer; by default, all those of the latest import.", ArgumentArity.ZeroOrOne);
        return OnLayers(
            new Command("rollback", "Undo the latest import or removal.") { layer }, async (parsed, admin, cancellation) =>
        {
            var withdrawn = await admin.RollBackAsync(parsed.GetValue(layer), cancellation);
            var inUse = (await admin.ListAsync(cancellation)).InUse.ToDictionary(version => version.Name);
            foreach (var version in withdrawn)
            {
                Console.WriteLine(Printable.Of(inUse.TryGetValue(version.Name, out var earlier)
                    ? $"The layer {version.Name} is back to its import of {earlier.ImportedAt:u} from {earlier.Origin}."
                    : $"The layer {version.Name} is out of use."));
            }
        });
    }

    private static Command Remove()
    {
        var layer = LayerName("The layer.", ArgumentArity.ExactlyOne);
        return OnLayers(new Command("remove", "Take a layer out of use.") { layer }, async (parsed, admin, cancellation) =>
        {
            await admin.RemoveAsync(parsed.GetRequiredValue(layer)!, cancellation);
            Console.WriteLine("Removed. To undo this: ng911 boundaries rollback");
        });
    }

    private static Argument<string?> LayerName(string description, ArgumentArity arity) =>
        new("LAYER") { Description = description, Arity = arity };

    private static Command OnLayers(Command command, Func<ParseResult, LayerAdmin, CancellationToken, Task> work)
    {
        command.Add(Service);
        command.Add(Options.Config);
        command.SetAction(async (parsed, cancellation) =>
        {
            var deployment = Options.DeploymentIn(parsed);
            var servers = (parsed.GetValue(Service) is { } name ? [deployment.Named(name)] : deployment.Services)
                .OfType<LostService>()
                .ToList();
            using var admin = new LayerAdmin(
                servers is [var only] ? only : throw new InputException(servers.Count == 0
                    ? "Layers belong to a service of the kind Lost, and that is not one."
                    : "Choose a LoST server with --service: "
                        + $"{string.Join(", ", servers.Select(server => server.Context.Name))}."),
                TimeProvider.System);
            await work(parsed, admin, cancellation);
        });
        return command;
    }
}
