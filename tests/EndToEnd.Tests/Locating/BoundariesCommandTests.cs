using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

public sealed class BoundariesCommandTests : IDisposable
{
    private const string Sos = "urn:service:sos";

    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task Import_ZippedShapefileInStatePlane_ReroutesARunningNetworkUntilItIsRolledBack()
    {
        var (psap, caller) = (_site.Peer("psap"), _site.Peer("+12025550100"));
        var listed = _site.Squares("psaps.geojson", (Rochester, $"sip:old@{psap.EndPoint}", Sos));
        var zipped = _site.Files.PathOf("2031.shp.zip");
        await ChildProcess.OutputOfAsync(
            "ogr2ogr", "-t_srs", "EPSG:2262", zipped, _site.Squares("new.geojson", (Rochester, $"sip:new@{psap.EndPoint}", Sos)));
        await _site.Add("lost", "Lost", new { Boundaries = listed, CacheLifetime = "00:00:00" })
            .Add("esrp", "Esrp", new { Lost = _site.Url("lost", "/lost"), LostTimeout = "00:00:20", DefaultRoute = psap.Uri })
            .StartAsync();
        async Task<string> RoutedAsync()
        {
            var routed = await psap.RequestAsync("INVITE", caller.Send(caller.Sos(Rochester), _site.Sip("esrp")).CallId);
            routed.Reply(603);
            return RoutingSite.PsapOf(routed);
        }

        Assert.Matches(
            @"km² near [-0-9., ]+ goes from sip:old@.* to sip:new@.*\n.*psaps would be replaced",
            (await _site.RunAsync("boundaries", "import", zipped, "--dry-run")).Output);
        Assert.Equal("old", await RoutedAsync());
        Assert.Equal(0, (await _site.RunAsync("boundaries", "import", zipped)).ExitCode);
        await Eventually.True(async () => await RoutedAsync() == "new");
        Assert.Contains("sip:new@", (await _site.RunAsync("route", "--at", "43.1566,-77.6088")).Output);
        Assert.Contains("sip:new@", (await _site.RunAsync("boundaries", "export")).Output);
        Assert.Contains("back to its import", (await _site.RunAsync("boundaries", "rollback")).Output);
        await Eventually.True(async () => await RoutedAsync() == "old");
    }

    [Fact]
    public async Task LintAndSimplify_PrintGeoJsonAloneOnStandardOutput()
    {
        var file = _site.Squares("a.geojson", ((43, -77), "sip:a@example.org", Sos), ((43, -76.5), "sip:b@example.org", Sos));

        using var lint = await ChildProcess.RunAsync(Site.Launcher, "boundaries", "lint", file, "--geojson");
        var simple = await ChildProcess.OutputOfAsync(
            Site.Launcher, "boundaries", "simplify", file, "--max-points", "4", "--min-coverage", "0.4");

        Assert.Equal(
            (1, "overlap"),
            (lint.ExitCode, (string?)JsonNode.Parse(lint.Output)!["features"]!.AsArray().Single()!["properties"]!["kind"]));
        Assert.Equal(
            ["sip:a@example.org 4", "sip:b@example.org 4"],
            JsonNode.Parse(simple)!["features"]!.AsArray().Select(each =>
                $"{each!["properties"]!["ServiceURI"]} {each["geometry"]!["coordinates"]![0]!.AsArray().Count}"));
    }
}
