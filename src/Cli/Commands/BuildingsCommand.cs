using System.CommandLine;
using Ng911.Indoor;
using Ng911.Lost;
using Ng911.Lost.Buildings;
using Ng911.Platform;
using Ng911.Platform.Storage;

namespace Ng911.Cli.Commands;

internal static class BuildingsCommand
{
    private static readonly Argument<string> File =
        new("FILE") { Description = "A GIS file or a table with a point for each entrance." };

    public static Command Create()
    {
        Command import = new("import", "Store a file's buildings, in place of those from any earlier file of that name.")
        {
            File, Options.Service, Options.Config,
        };
        import.SetAction(async (parsed, _) =>
        {
            var buildings = BuildingFile.Read(
                parsed.GetRequiredValue(File), warning => Console.Error.WriteLine($"ng911: {Printable.Of(warning)}"));
            await ReplaceAsync(parsed, buildings);
            Console.WriteLine($"Buildings: {buildings.Count}. Entrances: {buildings.Sum(building => building.Entrances.Count)}.");
        });
        Command remove =
            new("remove", "Forget the buildings that came from a file of this name.") { File, Options.Service, Options.Config };
        remove.SetAction(async (parsed, _) => Console.WriteLine(await ReplaceAsync(parsed, []) is > 0 and var count
            ? $"Entrances removed: {count}."
            : throw new InputException($"No buildings came from {parsed.GetRequiredValue(File)}.")));
        return new Command("buildings", "Keep the entrances and floors from which callers' phones count.") { import, remove };
    }

    private static async Task<int> ReplaceAsync(ParseResult parsed, List<Building> buildings)
    {
        using var store = new Store(Options.ServiceIn<LostService>(parsed, "Lost"));
        var (source, replaced) = (Path.GetFileNameWithoutExtension(parsed.GetRequiredValue(File)).ToLowerInvariant(), 0);
        await Options.OnDatabaseAsync(async () => replaced = await new BuildingStore(store).ReplaceAsync(source, buildings));
        return replaced;
    }
}
