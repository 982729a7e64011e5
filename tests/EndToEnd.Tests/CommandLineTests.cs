using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

public sealed class CommandLineTests : IDisposable
{
    private readonly Site _site = new();

    public CommandLineTests() => _site
        .Add("lost", "Lost", new { Boundaries = _site.Squares("psaps.geojson", (Seattle, _site.Uri("psap"), "urn:service:sos")) })
        .Add("esrp", "Esrp", new { Lost = _site.Url("lost", "/lost"), DefaultRoute = _site.Uri("psap") })
        .Add("gateway", "BorderGateway", new
        {
            DefaultRoute = _site.Uri("esrp"),
            Subscribers = _site.Files.Write("s.csv", "id,lat,lon\n2065550142,47.6,-122.3"),
        })
        .Add("psap", "Psapd", new { Name = "King County" });

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task Demo_Check_PlacesItsCallsAndPasses()
    {
        var output = await ChildProcess.OutputOfAsync(Site.Launcher, "demo", "--check");

        Assert.EndsWith("7 passed, 0 failed\n", output);
        Assert.Matches(@"ms +esrp-west +LoST maps the location to King County, WA", output);
    }

    [Fact]
    public async Task Check_GoodFilesAndThenABadRow_SaysValidAndThenNamesTheLine()
    {
        Assert.Contains("1 subscribers", (await _site.RunAsync("check")).Output);
        _site.Files.Write("s.csv", "id,lat,lon\n2065550142,47.6,-122.3\n2065550143,-122.3,47.6");

        foreach (var command in (string[])["check", "run"])
        {
            var run = await _site.RunAsync(command);
            Assert.Equal(1, run.ExitCode);
            Assert.Matches(@"^ng911: .*s\.csv, line 3: -122\.3, 47\.6 is out of range.*swapped\?\n$", run.Errors);
        }
    }

    [Theory]
    [InlineData("sip", "esrp cannot listen on udp:127.0.0.1")]
    [InlineData("http", "esrp cannot listen on http://127.0.0.1")]
    public async Task Run_PortTaken_SaysSoInOneLine(string kind, string message)
    {
        var taken = _site.Peer("other").EndPoint;
        _site.Configuration["Services"]!["esrp"]![kind == "sip" ? "Sip" : "Http"] =
            kind == "sip" ? $"udp:{taken}" : $"http://{taken}";

        var run = await _site.RunAsync("run", "esrp");

        Assert.Equal(1, run.ExitCode);
        Assert.Matches($"^ng911: {message}.*in use.*\n$", run.Errors);
    }

    [Theory]
    [InlineData("no service named nope", "run", "nope")]
    [InlineData("lost has no accounts", "user", "add", "ann", "--service", "lost")]
    [InlineData("is not a usable name", "user", "add", "a b", "--service", "psap")]
    [InlineData("king is not a role", "user", "add", "ann", "--service", "psap", "--role", "king")]
    [InlineData("is not a position", "route", "--at", "-122.3,47.6")]
    public async Task Command_BadArgument_NamesIt(string message, params string[] words)
    {
        var run = await _site.RunAsync(words);

        Assert.Equal(1, run.ExitCode);
        Assert.Contains(message, Assert.Single(run.Errors.Trim().Split('\n')));
    }

    [Theory]
    [InlineData("mapped", "--at", "47.6,-122.3")]
    [InlineData("mapped", "--from", "+1 (206) 555-0142")]
    [InlineData("default", "--at", "-33.9,151.2")]
    public async Task Route_WithNothingRunning_FollowsTheCallToItsPsap(string basis, params string[] words)
    {
        var hops = JsonNode.Parse((await _site.RunAsync(["route", "--json", .. words])).Output)!["hops"]!.AsArray();

        Assert.Equal(["gateway fixed", $"esrp {basis}"], hops.Select(hop => $"{hop!["service"]} {hop["basis"]}"));
    }

    [Fact]
    public async Task Call_ToTheTestService_IsAnsweredWithThePsapsNameAndOurLocation()
    {
        await _site.StartAsync();

        var run = await _site.RunAsync("call", "--at", "47.6,-122.3", "--urn", "urn:service:test.sos", "--seconds", "60");

        Assert.Equal(0, run.ExitCode);
        Assert.Matches(@"(?s)PSAP: King County.*Location: 47\.6.*Audio is coming back.*The far end hung up", run.Output);
        Assert.Equal(0, await _site.StopAsync("psap"));
    }
}
