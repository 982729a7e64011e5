using Ng911.Lost.Intake;
using Ng911.Platform;
using static Ng911.Lost.Tests.Features;
using static Ng911.Lost.Tests.LostServer;

namespace Ng911.Lost.Tests;

[Collection(nameof(Postgis))]
public class EditionTests(Postgres postgres)
{
    private const string Tomorrow = "2030-01-02";

    private static readonly string Old = Edition(border: 1);

    [Theory]
    [InlineData("psaps.geojson", false)]
    [InlineData("2031.geojson", false)]
    [InlineData("2031.geojson", true)]
    public async Task Import_EditionThatBeginsLater_LeavesThePresentOneUntilThen(string name, bool onPostgis)
    {
        await using var server = await StartAsync(Old, database: onPostgis ? postgres : null);

        var outcome = await server.ImportAsync(name, Edition(1.5, Tomorrow));

        Assert.Equal([("psaps", true)], outcome.Layers);
        Assert.Equal(Start.AddDays(1), Assert.Single(outcome.Changes).From);
        await AssertHandoverAsync(server);
    }

    [Fact]
    public async Task Start_ListedEditionThatBeginsLater_LeavesThePresentOneUntilThen()
    {
        await using var server = await StartAsync(Old);

        server.Files.Write("psaps.geojson", Edition(1.5, Tomorrow));

        await AssertHandoverAsync(server);
    }

    [Fact]
    public async Task Import_EditionThatBeginsInPart_LeavesNoAreaUncovered()
    {
        await using var server = await StartAsync(Old);

        await server.ImportAsync("psaps.geojson", Collection(
            Feature("new", Box(0, 0, 1.1, 1)), Feature("west", Box(1.1, 0, 2, 1), ("Effective", Tomorrow))));

        await server.RoutesAsync(0.5, 1.05, "new");
        await AssertHandoverAsync(server);
    }

    [Fact]
    public async Task Import_ExpiredEdition_IsRefused()
    {
        await using var server = await StartAsync(Old);
        var expired = Collection(Feature("past", Box(0, 0, 2, 1), ("Expire", "2029-01-01")));

        await AssertRefusedAsync("no boundary in force", server.ImportAsync("psaps.geojson", expired, isDryRun: true));
    }

    [Fact]
    public async Task Import_EditionUnderNenasServiceName_ReplacesAndIsComparedAsOneLayer()
    {
        await using var server = await StartAsync(Old);

        var outcome = await server.ImportAsync("2031.geojson", Edition(1.5).Replace(Sos, "urn:emergency:service:sos.psap"));

        Assert.Equal([("psaps", true)], outcome.Layers);
        var change = Assert.Single(outcome.Changes);
        Assert.Equal(("east", "west"), (change.Before?.DisplayName, change.After?.DisplayName));
    }

    [Fact]
    public async Task Import_ListedFileThatWasEdited_IsComparedWithTheStoreAndRollsBackToIt()
    {
        await using var server = await StartAsync(Old);
        string[] edited = [server.Files.Write("psaps.geojson", Edition(1.5))];

        Assert.Single((await server.LayerAdmin.ImportAsync(edited, null, new(), isDryRun: true, default)).Changes);
        await server.LayerAdmin.ImportAsync(edited, null, new(), isDryRun: false, default);
        await server.RoutesAsync(0.5, 1.2, "west");
        await server.LayerAdmin.RollBackAsync(null, default);

        await server.RestartAsync();
        Assert.Equal("east", await server.RouteAsync(0.5, 1.2));
    }

    [Fact]
    public async Task RollBack_ListedFileThatWasEdited_UndoesTheLatestImportAllTheSame()
    {
        await using var server = await StartAsync(Old);
        await server.ImportAsync("campus.geojson", Collection(Feature("campus", Box(0.4, 0.4, 0.6, 0.6))));
        server.Files.Write("psaps.geojson", Edition(1.5));
        using var admin = new LayerAdmin((LostService)server.Service, server.Time);

        Assert.Equal("campus", Assert.Single(await admin.RollBackAsync(null, default)).Name);
        Assert.Single((await admin.ListAsync(default)).History);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task RollBack_PastTheVersionsKept_IsRefused(bool onPostgis)
    {
        await using var server = await StartAsync(Old, database: onPostgis ? postgres : null);
        for (var count = 0; count < 4; count++)
        {
            await server.ImportAsync("north.geojson", Collection(Feature("north", Box(0, 1, 2, 2))));
        }

        await server.LayerAdmin.RollBackAsync(null, default);
        await server.LayerAdmin.RollBackAsync(null, default);

        await AssertRefusedAsync("No earlier version of the layer north", server.LayerAdmin.RollBackAsync(null, default));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Import_NamesakeFromElsewhere_NeedsItsLayerNamed(bool onPostgis)
    {
        await using var server =
            await StartAsync(Old, files: [("houses.csv", House(0.5))], database: onPostgis ? postgres : null);
        var north = Collection(Feature("north", Box(0, 1, 2, 2)));
        var before = (await server.LayerAdmin.ListAsync(default)).History;

        await AssertRefusedAsync("--layer", server.ImportAsync("psaps.geojson", north));
        await AssertRefusedAsync("--layer", server.ImportAsync("psaps.geojson", Old.Replace(Sos, $"{Sos}.fire")));
        await AssertRefusedAsync("--layer", server.ImportAsync("houses.csv", House(1.5)));

        Assert.Equal(before, (await server.LayerAdmin.ListAsync(default)).History);
        Assert.Equal([("psaps", true)], (await server.ImportAsync("psaps.geojson", north, storeAs: "psaps")).Layers);
    }

    [Theory]
    [InlineData(0.5, 1)]
    [InlineData(1.5, 0)]
    public async Task Import_CivicLayerUnderANewName_WarnsIfItLooksLikeAnEdition(double latitude, int warnings)
    {
        await using var server = await StartAsync(Old, files: [("houses.csv", House(0.5))]);
        List<Remark> remarks = [];

        await server.LayerAdmin.ImportAsync(
            [server.Files.Write("2031.csv", House(latitude))], null, new() { Report = remarks.Add }, isDryRun: true, default);

        Assert.Equal(warnings, remarks.Count(remark => remark.Text.Contains("--layer houses")));
    }

    private static string House(double latitude) => $"HNO,RD,lat,lon\n1,Elm,{latitude},0.5";

    private static string Edition(double border, string? effective = null) => Collection(
        Feature("west", Box(0, 0, border, 1), ("Effective", effective)),
        Feature("east", Box(border, 0, 2, 1), ("Effective", effective)));

    private static async Task AssertRefusedAsync(string cause, Task work) =>
        Assert.Contains(cause, (await Assert.ThrowsAsync<InputException>(() => work)).Message);

    private static async Task AssertHandoverAsync(LostServer server)
    {
        await server.RestartAsync();
        Assert.Equal("east", await server.RouteAsync(0.5, 1.2));
        server.Time.Advance(TimeSpan.FromDays(1));
        Assert.Equal("west", await server.RouteAsync(0.5, 1.2));
    }
}
