using Ng911.Location;
using Ng911.Lost.Layers;
using Ng911.Platform;
using static Ng911.Lost.Tests.Features;
using static Ng911.Lost.Tests.LostServer;

namespace Ng911.Lost.Tests;

[Collection(nameof(Postgis))]
public class ImportTests(Postgres postgres)
{
    private static readonly string Old = Collection(Feature("west", Box(0, 0, 1, 1)), Feature("east", Box(1, 0, 2, 1)));
    private static readonly string New = Collection(Feature("west", Box(0, 0, 1.5, 1)), Feature("east", Box(1.5, 0, 2, 1)));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Import_NewEdition_ReachesTheServerOutlastsARestartAndRollsBack(bool onPostgis)
    {
        await using var server = await StartAsync(Old, database: onPostgis ? postgres : null);

        var outcome = await server.ImportAsync("2031.geojson", New);

        Assert.Equal([("psaps", true)], outcome.Layers);
        await server.RoutesAsync(0.5, 1.2, "west");
        await server.RestartAsync();
        Assert.Equal("west", await server.RouteAsync(0.5, 1.2));
        await server.LayerAdmin.RollBackAsync(null, default);

        // The server has not yet heard, and the version that it asks PostGIS for is gone.
        Assert.Equal("west", await server.RouteAsync(0.5, 1.2));
        await server.RoutesAsync(0.5, 1.2, "east");
        Assert.Contains("no service boundaries", (await Assert.ThrowsAsync<InputException>(() =>
            server.LayerAdmin.RollBackAsync(null, default))).Message);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Import_FaultInTheLastRowOfTheLastFile_ChangesNothing(bool onPostgis)
    {
        await using var server = await StartAsync(Old, database: onPostgis ? postgres : null);
        var before = (await server.LayerAdmin.ListAsync(default)).History;
        string[] files =
        [
            server.Files.Write("new.geojson", New),
            server.Files.Write(
                "houses.csv",
                "HNO,RD,lat,lon\n" + string.Concat(Enumerable.Repeat("1,Elm,0.5,0.5\n", 3000)) + "12-Mar,Elm,0.5,0.5"),
        ];

        var fault = await Assert.ThrowsAsync<InputException>(() =>
            server.LayerAdmin.ImportAsync(files, null, new(), isDryRun: false, default));

        Assert.Matches("houses.csv: line 3002 .*\"12-Mar\", which is not a house number", fault.Message);
        Assert.Equal(before, (await server.LayerAdmin.ListAsync(default)).History);
    }

    [Fact]
    public async Task Import_DryRun_SaysWhichAreasChangeAndChangesNothing()
    {
        await using var server = await StartAsync(Old);
        var next = Collection(
            Feature("west", Box(0, 0, 1.5, 1)),
            Feature("east", Box(1.5, 0, 2.1, 0.9)),
            Feature("fair", Box(0, 0, 0.1, 0.1), ("Effective", "2030-07-01")));

        var outcome = await server.ImportAsync("psaps.geojson", next, isDryRun: true);

        Assert.Equal(
            ["east west 6154 ", "east  615 ", " east 1108 ", "west fair 123 2030-07-01"],
            outcome.Changes.Select(change =>
                $"{change.Before?.DisplayName} {change.After?.DisplayName} "
                + $"{Boundaries.TrueArea.Of(change.Patch.Ground) / 1e6:0} {change.From:yyyy-MM-dd}"));
        Assert.Single((await server.LayerAdmin.ListAsync(default)).History);
    }

    [Fact]
    public async Task Import_NeighbourOrCampus_IsAddedBesideTheCounty()
    {
        await using var server = await StartAsync(Old);

        await server.ImportAsync("north.geojson", Collection(Feature("north", Box(0, 1, 2, 2))));
        await server.ImportAsync("campus.geojson", Collection(Feature("campus", Box(0.4, 0.4, 0.6, 0.6))));

        await server.RoutesAsync(0.5, 0.5, "campus");
        Assert.Equal(["west", "north"], [await server.RouteAsync(0.1, 0.1), await server.RouteAsync(1.5, 1)]);
        await server.LayerAdmin.RemoveAsync("Campus", default);
        await server.RoutesAsync(0.5, 0.5, "west");
        await server.LayerAdmin.RollBackAsync("campus", default);
        await server.RoutesAsync(0.5, 0.5, "campus");
    }

    [Fact]
    public async Task Start_ListedFiles_AreImportedWhenChangedAndDroppedWhenUnlisted()
    {
        await using var server =
            await StartAsync(Old, files: [("sub/psaps.geojson", Collection(Feature("north", Box(0, 1, 2, 2))))]);
        Assert.Equal(["east", "north"], [await server.RouteAsync(0.5, 1.2), await server.RouteAsync(1.5, 1)]);

        await server.ReconfigureAsync(New);

        Assert.Equal(["west", "notFound"], [await server.RouteAsync(0.5, 1.2), await server.RouteAsync(1.5, 1)]);
    }

    [Fact]
    public async Task Start_DataDirectoryUnusable_AnswersFromTheFiles()
    {
        await using var server = await StartAsync(Old, files: [("data", "a file where the folder should be")], listed: false);

        Assert.Equal("east", await server.RouteAsync(0.5, 1.2));
    }

    [Fact]
    public async Task Export_EveryKindOfLayer_ImportsToTheSameRecords()
    {
        await using var server = await StartAsync(Towns.Psaps, files: Towns.Files);
        static IEnumerable<string> RowsOf(Layer layer) => layer.Boundaries.Select(each => BoundaryRows.Write(0, 0, each))
            .Concat(layer.Places.All.Select(each => PlaceRows.Write(0, each)))
            .Select(row => string.Join(
                '|', row.Select(cell => cell is byte[] wkb ? new NetTopologySuite.IO.WKBReader().Read(wkb).Normalized() : cell)));

        foreach (var name in new[] { "psaps", "houses", "roads", "towns" })
        {
            var layer = Assert.Single(await server.LayerAdmin.ReadAsync(name, default));
            using var exported = new MemoryStream();
            LayerExport.Write(exported, [layer]);
            Assert.Equal(
                RowsOf(layer), RowsOf(Assert.Single(GisFiles.Load(server.Files.Write("export.geojson", exported.ToArray())))));
        }
    }

    [Fact]
    public async Task FindService_NothingImported_IsUnavailableRatherThanNotFound()
    {
        await using var server = await StartAsync(Collection(), "\"Boundaries\": [],");

        var answer = await server.AskAsync(new PointShape(new(0.5, 0.5)));

        Assert.True(answer.IsUnavailable);
        await server.ImportAsync("first.geojson", Old);
        await server.RoutesAsync(0.5, 0.5, "west");
    }
}
