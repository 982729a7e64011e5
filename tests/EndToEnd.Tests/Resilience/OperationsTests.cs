using System.Text.Json.Nodes;
using static Ng911.Support.Rules;

namespace Ng911.EndToEnd.Tests;

public class OperationsTests(Postgres postgres) : CentreTest, IClassFixture<Postgres>
{
    private const string ValidateEvents = """
        import json, sys, yaml, jsonschema
        api = yaml.safe_load(open(sys.argv[1]))
        for event in json.load(open(sys.argv[2])):
            schema = {**api, "$ref": "#/components/schemas/" + event["logEventType"]}
            jsonschema.Draft4Validator(schema).validate(event)
        """;

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task Backup_OfRunningServices_RestoresAccountsCallsPoliciesAndLayersToAnEmptyMachine(string database)
    {
        Site.Configuration["Database"] = database == "postgres" ? postgres.ConnectionString : null;
        Site.Add("psap", "Psapd").Add("lost", "Lost")
            .Add("esrp", "Esrp", new { Lost = Site.Url("lost", "/lost"), DefaultRoute = "sip:default@example.org" });
        await Site.RunAsync(
            "boundaries", "import", Site.Squares("psaps.geojson", (Rochester, "sip:monroe@example.org", "urn:service:sos")));
        await Site.RunAsync(
            "policy",
            "set",
            Site.Files.Write("rules.json", SetOf(NextHop("sip:monroe@example.org", RouteTo("sip:ruled@example.org")))));
        await Site.StartAsync("psap");
        var ((ann, _), (_, api)) = (await SeatAsync("ann", 0), await SeatAsync("sue", 0, "supervisor"));
        var caller = Caller(0).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        var call = await api.CallOfAsync(caller);
        await api.DoAsync("GET /log");
        var folder = Site.Files.PathOf("backup");

        Assert.Equal("", (await Site.RunAsync("backup", folder)).Errors);
        Assert.Contains("psap seems to be running", (await Site.RunAsync("restore", folder)).Errors);
        Site.Kill("psap");
        Directory.Delete(Site.Files.PathOf("data"), recursive: true);
        await (database == "postgres" ? ReplaceServerAsync() : Task.CompletedTask);
        Assert.Equal("", (await Site.RunAsync("restore", folder)).Errors);

        Assert.Contains("esrp -> sip:ruled@example.org", (await Site.RunAsync("route", "--at", "43.1566,-77.6088")).Output);
        await Site.StartAsync("psap");
        api = await Api.SignInAsync(Site, "psap", Logins["sue"]);
        Assert.Equal("ann", (string?)(await api.DoAsync($"GET {call}"))["call"]!["answeredBy"]);
    }

    [Fact]
    public async Task Sigterm_TurnsNewCallsAwayAndEndsOnceTheCallInProgressHas()
    {
        Site.Configuration["DrainTimeout"] = "00:10:00";
        await Site.Add("psap", "Psapd").Add("esrp", "Esrp", new { DefaultRoute = Site.Uri("psap") }).StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        var caller = Caller(400).Dial(Site.Sip("esrp"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();

        var stopping = Site.StopAsync("psap");
        await Eventually.True(async () => !await Site.IsReadyAsync("esrp"));

        var late = Site.Peer("late");
        var refusal = await late.AskAsync(Site.Sip("esrp"), late.Sos(Rochester));
        Assert.Equal((503, "1"), (refusal.Status, refusal["Retry-After"]));
        var text = caller.Peer.Build("MESSAGE", "urn:service:sos", ["Content-Type: text/plain"], "I cannot talk");
        Assert.Equal(200, (await caller.Peer.AskAsync(Site.Sip("esrp"), text)).Status);
        await caller.Line.HearsAsync([700]);
        await caller.Dialog.HangUpAsync();
        Assert.Equal(0, await stopping);
    }

    [CorpusFact]
    public async Task Trace_OfOneCall_ShowsEachServicesEventsInNenasForm_WhileMetricsShowNothingOfTheCaller()
    {
        var lis = Site.Own(new WebServer(_ => Task.FromResult<string?>(Pidf(Rochester))));
        var boundaries = Site.Squares("psaps.geojson", (Rochester, Site.Uri("psap"), "urn:service:sos"));
        Site.Add("lost", "Lost", new { Boundaries = boundaries }).Add("psap", "Psapd")
            .Add(
                "esrp",
                "Esrp",
                new { Lost = Site.Url("lost", "/lost"), LostTimeout = "00:00:20", DefaultRoute = "sip:127.0.0.1:9" })
            .Add(
                "gateway", "BorderGateway", new { DefaultRoute = Site.Uri("esrp"), Lis = lis.Url, LocationTimeout = "00:00:20" });
        await Site.RunAsync(
            "policy", "set", Site.Files.Write("rules.json", SetOf(Origination(Do("Log", "'message':'Seen'")))));
        await Site.StartAsync();
        var (ann, api) = await SeatAsync("ann", 0);
        var caller = Site.Peer("+12025550101");
        var invite = caller.Send(caller.Build("INVITE", "urn:service:sos", [SdpType], Sdp()), Site.Sip("gateway"));
        var offered = await ann.PickUpAsync();
        var dialog = new PeerDialog(caller, await caller.FinalAsync(invite));
        dialog.Send("ACK");
        var (fire, id) = (Site.Peer("fire"), (await api.DoAsync("GET /calls"))[0]!["id"]);
        await api.DoAsync($"POST /calls/{id}/parties", new { target = fire.Uri });
        await dialog.HangUpAsync();
        var metrics = await Task.WhenAll(
            "gateway esrp lost psap".Split(' ').Select(name => Site.Client.GetStringAsync(Site.Url(name, "/metrics"))));
        await Site.StopAsync("psap");

        var text = (await Site.RunAsync("trace", offered.Find("<(urn:emergency:uid:callid:[^>]+)"))).Output;
        var json = (await Site.RunAsync("trace", offered.Find("<(urn:emergency:uid:incidentid:[^>]+)"), "--json")).Output;

        Assert.Matches(
            @"(?s)gateway\S+ +CallStart .*esrp\S+ +Route +sip:psap@.*psap\S+ +CallStateChange +callAnswered; ann", text);
        string TypesAt(string service) => string.Join(' ', JsonNode.Parse(json)!.AsArray()
            .Where(each => $"{each!["elementId"]}" == $"{service}.ng911.invalid")
            .Select(each => $"{each!["logEventType"]}"[..^8])
            .Distinct());
        Assert.Equal("CallStart LocationQuery LocationResponse Route CallEnd", TypesAt("gateway"));
        Assert.Equal("CallStart LostQuery LostResponse RouteRuleMsg Route CallEnd", TypesAt("esrp"));
        Assert.Equal("CallStart CallStateChange MediaStart CallTransfer MediaEnd CallEnd", TypesAt("psap"));
        async Task<string> FaultsAsync(string events) => Site.Own(await ChildProcess.RunAsync(
            "/usr/bin/python3", "-c", ValidateEvents, Corpus.PathOf("schemas/nena/loggingservice.yaml"),
            Site.Files.Write("events.json", events))).Errors;
        Assert.Equal("", await FaultsAsync(json));
        Assert.Contains("'agencyId' is a required property", await FaultsAsync(json.Replace("agencyId", "agency")));
        Assert.All(metrics.Append(Site.LogOf("psap")), shown => Assert.DoesNotMatch(@"2025550101|43\.1566", shown));
    }

    private async Task ReplaceServerAsync()
    {
        await postgres.DisposeAsync();
        await postgres.InitializeAsync();
    }
}
