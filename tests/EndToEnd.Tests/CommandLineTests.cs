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
    [InlineData("psap has no account ann", "user", "reset", "ann", "--service", "psap")]
    [InlineData("psap has no account ann", "user", "remove", "ann", "--service", "psap")]
    [InlineData("--servise is not understood here; did you mean --service?", "user", "list", "--servise", "psap")]
    [InlineData("--all is not understood here. See ng911 run --help", "run", "--all")]
    [InlineData("bakup is not understood here; did you mean backup?", "bakup")]
    [InlineData("'--service' is required. See ng911 user add --help", "user", "add", "ann")]
    [InlineData("nope does not exist.", "restore", "nope")]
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

    [Fact]
    public async Task Check_OfWhatWouldStartAndThenFail_Warns()
    {
        _site.Configuration["Database"] = $"Host=127.0.0.1;Port={Ports.Free()}";
        _site.Configuration["DataDirectory"] = _site.Files.Write("taken", "") + "/data";
        _site.Configuration["Services"]!["psap"]!["Sip"] = "udp:192.0.2.10:5080";
        _site.Files.Write("s.csv", "Phone,Street,City\n2065550142,Pine,Seattle");

        var run = await _site.RunAsync("check");

        Assert.Equal(0, run.ExitCode);
        Assert.All(
            ["Database cannot be used", "DataDirectory cannot be used", "psap: warning: It listens", "route --from +12065550142"],
            words => Assert.Contains(words, run.Output));
        Assert.DoesNotContain("esrp: warning", run.Output);
    }

    [Fact]
    public async Task Check_ABadFileThatEveryServiceUses_NamesItOnce()
    {
        _site.Configuration["Tls"] = new JsonObject { ["Certificate"] = _site.Files.Write("site.pem", "not a certificate") };

        Assert.Matches(@"^ng911: .*site\.pem.*\n$", (await _site.RunAsync("check")).Errors);
    }

    [Fact]
    public async Task UserResetAndRemove_WhileThePsapRuns_EndTheOldPasswordsAndSignIns()
    {
        await _site.StartAsync("psap");
        var (ann, bob) = (await _site.AddUserAsync("ann", "psap"), await _site.AddUserAsync("bob", "psap"));
        var (annsApi, bobsApi) = (await Api.SignInAsync(_site, "psap", ann), await Api.SignInAsync(_site, "psap", bob));
        await _site.Peer("bob").RegisterAsync(_site.Sip("psap"), bob.SipPassword);
        await annsApi.UntilAsync("/call-takers", all => $"{all}".Contains("bob"));

        var reset = JsonNode.Parse((await _site.RunAsync("user", "reset", "ann", "--service", "psap", "--json")).Output)!;
        await _site.RunAsync("user", "remove", "bob", "--service", "psap");

        await Eventually.True(
            async () => (await annsApi.StatusAsync("GET /me"), await bobsApi.StatusAsync("GET /me")) == (401, 401));
        Assert.Equal(401, await annsApi.StatusAsync("POST /login", new { ann.Name, ann.Password }));
        Assert.Equal(403, (await _site.Peer("ann").RegisterAsync(_site.Sip("psap"), ann.SipPassword)).Status);
        annsApi = await Api.SignInAsync(_site, "psap", ann with { Password = $"{reset["password"]}" });
        await annsApi.UntilAsync("/call-takers", all => !$"{all}".Contains("bob"));
        Assert.Matches("^ann[^\n]*\n$", (await _site.RunAsync("user", "list", "--service", "psap")).Output);
        await Eventually.True(() => _site.LogOf("psap") is var log
            && log.Contains("Refused a sign-in as ann") && log.Contains("that is not ann's sipPassword"));
    }

    [Fact]
    public async Task Call_ToATestNumber_IsAnsweredByThePsapItself()
    {
        _site.Configuration["Services"]!["gateway"]!["TestNumbers"] = new JsonArray("933", "911");
        await _site.StartAsync();
        var trunk = _site.Peer("2065550142");
        Task<Wire> DialAsync(string number) =>
            trunk.AskAsync(_site.Sip("gateway"), trunk.Build("INVITE", $"sip:{number}@gw", [SdpType], Sdp()));

        Assert.Contains("PSAP: King County", (await DialAsync("+1933")).Body);
        Assert.DoesNotContain("PSAP: King County", (await DialAsync("911")).Body);
        Assert.Equal(403, (await DialAsync("411")).Status);
        await Eventually.True(() => _site.LogOf("gateway").Contains("none of the EmergencyNumbers"));
    }
}
