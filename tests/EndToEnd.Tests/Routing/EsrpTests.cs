using static Ng911.EndToEnd.Tests.RoutingSite;

namespace Ng911.EndToEnd.Tests;

public class EsrpTests(RoutingSite network) : IClassFixture<RoutingSite>
{
    private readonly Site _site = network.Site;

    [Theory]
    [InlineData("monroe", "sip:+12025550161@a.example", "tel:202-555-0161")]
    [InlineData("king", "sip:+12025550168;ext=1@a.example", "sip:+12025550168;ext=2@a.example")]
    [InlineData("monroe", "sip:+12025550169;ext=1@a.example", "tel:+12025550169;ext=1")]
    [InlineData("king", "sip:alice@a.example", "sip:alice@b.example")]
    [InlineData("king", "sip:100@pbx-a.example", "sip:100@pbx-b.example")]
    [InlineData("king", "sip:anonymous@anonymous.invalid", "sip:anonymous@anonymous.invalid")]
    [InlineData("king", "sip:0000000000@carrier.example", "sip:0000000000@carrier.example")]
    [InlineData("king", "sip:carrier.example", "sip:carrier.example")]
    public async Task Message_AfterAnotherFromElsewhere_FollowsItOnlyIfTheCallerIsSurelyTheSame(
        string psap, string first, string second)
    {
        var trunk = _site.Peer("trunk");
        var opening = await network.DeliverAsync(trunk, Text(trunk, Rochester, first), "esrp");

        var next = await network.DeliverAsync(trunk, Text(trunk, Seattle, second), "esrp");

        Assert.Equal(("monroe", psap), (PsapOf(opening), PsapOf(next)));
        Assert.Equal(psap == "monroe", opening["Call-Info"] == next["Call-Info"]);
    }

    [Fact]
    public async Task Invite_DuringAConversation_GoesByItsOwnLocationAndLeavesTheConversationBe()
    {
        var caller = _site.Peer("+12025550162");
        await network.DeliverAsync(caller, Text(caller, Rochester, caller.Uri));

        Assert.Equal("king", PsapOf(await network.DeliverAsync(caller, caller.Sos(Seattle))));
        Assert.Equal("monroe", PsapOf(await network.DeliverAsync(caller, Text(caller, Seattle, caller.Uri))));
    }

    [Fact]
    public async Task LocationAlone_FollowsTheCallersCall_AndBeginsNoConversation()
    {
        var caller = _site.Peer("+12025550171");
        Wire Alone() => caller.Build("MESSAGE", "urn:service:sos", LocatedHeaders, Located(Pidf(Seattle)));
        Assert.Equal("king", PsapOf(await network.DeliverAsync(caller, Alone())));
        await network.DeliverAsync(caller, caller.Sos(Rochester));

        Assert.Equal("monroe", PsapOf(await network.DeliverAsync(caller, Alone())));
        Assert.Equal("default", PsapOf(await network.DeliverAsync(caller, Text(caller, (0.5, 0.5), caller.Uri))));
    }

    [Theory]
    [InlineData(0.5, 0.5, "LoST gave no mapping")]
    [InlineData(99, 0, "the location is unusable")]
    [InlineData(30, -90, "failed: tcp:127.0.0.1")]
    [InlineData(35, -100, "failed: it answered 482")]
    public async Task Invite_UnmappedUnusableDeadOrLooping_TakesTheDefaultRouteAndSaysWhy(
        double latitude, double longitude, string reason)
    {
        var caller = _site.Peer("+12025550163");

        var routed = await network.DeliverAsync(caller, caller.Sos((latitude, longitude)), "esrp");

        Assert.Equal("default", PsapOf(routed));
        Assert.Contains(reason, routed["Ng911-Route-Reason"]);
        await Eventually.True(() =>
            _site.LogOf("esrp").Split('\n').Any(line => line.Contains(routed.CallId) && line.Contains(reason)));
    }

    [Theory]
    [InlineData(400, 486)]
    [InlineData(401, 486)]
    [InlineData(403, 486)]
    [InlineData(404, 486)]
    [InlineData(415, 415)]
    [InlineData(420, 420)]
    [InlineData(480, 486)]
    [InlineData(486, 486)]
    [InlineData(488, 488)]
    [InlineData(499, 486)]
    [InlineData(603, 486)]
    public async Task Invite_PsapCannotTakeIt_IsDivertedWithTheSameIdentifiers(int refusal, int passedToCaller)
    {
        var caller = _site.Peer("+12025550164");
        var invite = caller.Send(caller.Sos(Seattle), _site.Sip("esrp"));
        var first = await network.Psap.RequestAsync("INVITE", invite.CallId);

        first.Reply(refusal);

        var second = await network.Psap.RequestAsync("INVITE", invite.CallId);
        second.Reply(486);
        Assert.Equal(
            ("default", first["Call-Info"], passedToCaller),
            (PsapOf(second), second["Call-Info"], (await caller.FinalAsync(invite)).Status));
    }

    [Fact]
    public async Task Invite_OverTcpAByteAtATime_IsRoutedAndAnsweredOnThatConnection()
    {
        var caller = _site.Peer("+12025550165");
        var invite = caller.Sos(Rochester);
        var connection = caller.Connect(_site.Sip("gateway"));

        invite.ToBytes().ToList().ForEach(letter => connection.Send([letter]));

        (await network.Psap.RequestAsync("INVITE", invite.CallId)).Reply(200, [network.Psap.Contact]);
        Assert.Equal("tcp", (await caller.FinalAsync(invite)).Transport);
    }

    [Fact]
    public async Task Telemetry_OfOneCall_FormsOneTraceCountsTheRouteAndHoldsNothingOfTheCaller()
    {
        var caller = _site.Peer("+12025550166");
        await network.DeliverAsync(caller, caller.Build("INVITE", "sip:911@gw"));

        var routed = await network.DeliverAsync(caller, caller.Sos((10.123, 10.456)));

        var trace = System.Text.Encoding.Latin1.GetString(Convert.FromHexString(routed.Find("Traceparent: 00-([0-9a-f]{32})")));
        await Eventually.True(() => ((string[])["Ng911.gateway", "Ng911.esrp", "Ng911.lost"]).All(source =>
            network.Collector.Requests.Any(export =>
                export.Path == "/v1/traces" && export.Body.Contains(source) && export.Body.Contains(trace))));
        var metrics = await Site.Client.GetStringAsync(_site.Url("esrp", "/metrics"));
        Assert.Matches("ng911_routes_total{[^}]*basis=\"default\"[^}]*} [1-9]", metrics);
        Assert.Matches("ng911_default_routes_total{[^}]*} [1-9]", metrics);
        Assert.Matches("ng911_setup_delay_seconds_count{[^}]*} [1-9]", metrics);
        var exports = string.Concat(network.Collector.Requests.Select(export => export.Body));
        Assert.DoesNotMatch(@"5550166|10\.123", metrics + exports);
    }

    [Fact]
    public async Task Lost_HangsOrDiesAfterOneAnswer_CallsGoOnByTheDefaultRouteOrTheCache()
    {
        using var site = new Site();
        var (psap, caller) = (site.Peer("psap"), site.Peer("+12025550167"));
        var hung = site.Own(new WebServer(_ => Task.FromResult<string?>(null)));
        var boundaries = site.Squares("a.geojson", (Rochester, $"sip:monroe@{psap.EndPoint}", "urn:service:sos"));
        site.Add("lost", "Lost", new { Boundaries = boundaries })
            .Add("esrp", "Esrp", new
            {
                Lost = site.Url("lost", "/lost"),
                LostTimeout = "00:00:05",
                DefaultRoute = $"sip:default@{psap.EndPoint}",
            })
            .Add("stuck", "Esrp", new { Lost = hung.Url, DefaultRoute = $"sip:default@{psap.EndPoint}" });
        await Task.WhenAll(site.StartAsync("lost"), site.StartAsync("esrp", "stuck"));
        async Task<string> RouteAsync(string entry, (double, double) at) =>
            PsapOf(await psap.RequestAsync("INVITE", caller.Send(caller.Sos(at), site.Sip(entry)).CallId));

        Assert.Equal("default", await RouteAsync("stuck", Rochester));
        Assert.Equal("monroe", await RouteAsync("esrp", Rochester));
        site.Kill("lost");
        Assert.Equal("monroe", await RouteAsync("esrp", (43.3, -77.5)));
        Assert.Equal("default", await RouteAsync("esrp", Seattle));
    }

    private static Wire Text(Peer sender, (double, double) at, string from) => sender.Build(
        "MESSAGE",
        "urn:service:sos",
        [.. LocatedHeaders, $"From: <{from}>;tag={Peer.Token()}"],
        Located(Pidf(at), ("Content-Type: text/plain", "help")));
}
