namespace Ng911.EndToEnd.Tests;

/// <summary>Instances in separate processes, on one PostgreSQL.</summary>
public class ClusterTests : CentreTest, IClassFixture<Postgres>
{
    private readonly string _store = $"s{Peer.Token()}";

    public ClusterTests(Postgres postgres) => Site.Configuration["Database"] = postgres.ConnectionString;

    [Fact]
    public async Task Conversation_BegunThroughOneEsrp_KeepsItsPsapThroughTheOther()
    {
        var (psap, texter) = (Site.Peer("psap"), Site.Peer("+12025550101"));
        var boundaries = Site.Squares(
            "psaps.geojson",
            (Rochester, $"sip:monroe@{psap.EndPoint}", "urn:service:sos"),
            (Seattle, $"sip:king@{psap.EndPoint}", "urn:service:sos"));
        var esrp = new { Store = _store, Lost = Site.Url("lost", "/lost"), LostTimeout = "00:00:20", DefaultRoute = psap.Uri };
        Site.Add("lost", "Lost", new { Boundaries = boundaries }).Add("one", "Esrp", esrp).Add("other", "Esrp", esrp);
        await Task.WhenAll(Site.StartAsync("lost", "other"), Site.StartAsync("one"));
        async Task<Wire> TextAsync(Peer from, string through, (double, double) at)
        {
            var body = Located(Pidf(at), ("Content-Type: text/plain", "help"));
            var text = from.Send(from.Build("MESSAGE", "urn:service:sos", LocatedHeaders, body), Site.Sip(through));
            var routed = await psap.RequestAsync("MESSAGE", text.CallId);
            routed.Reply(200);
            await from.FinalAsync(text);
            return routed;
        }

        var first = await TextAsync(texter, "one", Rochester);
        await Site.StopAsync("one");
        var second = await TextAsync(texter, "other", Seattle);
        var stranger = await TextAsync(Site.Peer("+12025550102"), "other", Seattle);

        Assert.Equal(["monroe", "monroe", "king"], new[] { first, second, stranger }.Select(RoutingSite.PsapOf));
        Assert.Equal(first["Call-Info"], second["Call-Info"]);
    }

    [Fact]
    public async Task Conversation_DivertedThroughOneEsrp_FollowsThroughTheOtherThatKnewItsOldCourse()
    {
        var (psap, fallback, texter) = (Site.Peer("psap"), Site.Peer("fallback"), Site.Peer("+12025550101"));
        var lost = Site.Url("lost", "/lost");
        var esrp = new { Store = _store, Lost = lost, LostTimeout = "00:00:20", DefaultRoute = fallback.Uri };
        Site.Add("lost", "Lost", new { Boundaries = Site.Squares("psaps.geojson", (Rochester, psap.Uri, "urn:service:sos")) });
        Site.Add("one", "Esrp", esrp).Add("other", "Esrp", esrp);
        await Task.WhenAll(Site.StartAsync("lost", "one"), Site.StartAsync("other"));
        fallback.Intercept = message => message.Method == "MESSAGE" && message.Reply(200) is null;
        async Task<bool> FallsBackAsync(string through, int psapAnswers)
        {
            psap.Intercept = message => message.Method == "MESSAGE" && message.Reply(psapAnswers) is null;
            var body = Located(Pidf(Rochester), ("Content-Type: text/plain", "help"));
            var text = texter.Send(texter.Build("MESSAGE", "urn:service:sos", LocatedHeaders, body), Site.Sip(through));
            Assert.Equal(200, (await texter.FinalAsync(text)).Status);
            return fallback.Heard.Any(message => message.CallId == text.CallId);
        }

        Assert.False(await FallsBackAsync("one", psapAnswers: 200));
        Assert.True(await FallsBackAsync("other", psapAnswers: 480));
        await Site.StopAsync("other");

        Assert.True(await FallsBackAsync("one", psapAnswers: 200));
    }

    [Fact]
    public async Task Callbacks_ThroughOneGateway_ReachAPhoneAndACarrierThatOnlyTheOtherHasSeen()
    {
        var (psap, phone, carrier) = (Site.Peer("psap"), Site.Peer("desk", "127.0.0.2"), Site.Peer("+12025550101"));
        var gateway = new { Store = _store, DefaultRoute = psap.Uri, Trunks = new { Name = "t", Networks = "127.0.0.1" } };
        await Site.Add("one", "BorderGateway", gateway).Add("other", "BorderGateway", gateway).StartAsync();
        await phone.RegisterAsync(Site.Sip("one"), (await Site.AddUserAsync("desk", "other")).SipPassword);
        carrier.Send(carrier.Sos(Rochester), Site.Sip("one"));
        await psap.RequestAsync("INVITE");

        foreach (var (callee, uri) in new[] { (phone, "sip:desk@127.0.0.1"), (carrier, "tel:+12025550101") })
        {
            callee.Intercept = message => message.Method == "INVITE" && message.Reply(200, [callee.Contact]) is null;
            await Eventually.True(async () =>
                (await psap.AskAsync(Site.Sip("other"), psap.Build("INVITE", uri, ["Priority: psap-callback"]))).Status == 200);
            await callee.RequestAsync("INVITE");
        }
    }

    [Fact]
    public async Task Texts_WaitingAtOneGateway_AreLeftAloneByTheOtherUntilThatOneDies()
    {
        var psap = Site.Peer("psap");
        var gateway = new { Store = _store, DefaultRoute = psap.Uri, Webhook = new { Token = "t" } };
        Site.Add("one", "SmsGateway", gateway).Add("other", "SmsGateway", gateway);
        await Task.WhenAll(Site.StartAsync("one"), Site.StartAsync("other"));
        bool IsFrom(string name, Wire message) => message["Via"].Contains($"{Site.Sip(name)};");
        using var form = new FormUrlEncodedContent([new("from", "+12025550101"), new("to", "911"), new("text", "help")]);
        (await Site.Client.PostAsync(Site.Url("one", "/sms?token=t"), form)).EnsureSuccessStatusCode();

        // Unanswered, the fourth copy comes after 3.5 s, and by then the other has looked at the queue.
        await Eventually.True(() => psap.Heard.Count >= 4);
        var (holder, idle) = IsFrom("one", psap.Heard[0]) ? ("one", "other") : ("other", "one");
        Assert.DoesNotContain(psap.Heard, message => IsFrom(idle, message));
        Site.Kill(holder);

        var again = await psap.ExpectAsync(message => IsFrom(idle, message), "the text");
        Assert.Equal(psap.Heard[0]["Ng911-Message-Id"], again["Ng911-Message-Id"]);
    }

    [Fact]
    public async Task Standby_TakesOverFromAFrozenPsapWithItsPhonesAndCallbacks_AndThatOneThenStandsBy()
    {
        Site.Add("psap", "Psapd", new { Store = _store }).Add("spare", "Psapd", new { Store = _store });
        await Site.StartAsync("psap");
        await Site.StartAsync("spare");
        var ((ann, _), (_, api)) = (await SeatAsync("ann", 700), await SeatAsync("sue", 0, "supervisor"));
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        await api.DoAsync("GET /log");
        var early = Site.Peer("early");
        Assert.Equal(503, (await early.AskAsync(Site.Sip("spare"), early.Sos(Rochester))).Status);
        Assert.Equal(503, await new Api(Site.Url("spare", "/api"), null).StatusAsync("GET /calls"));

        await Site.SignalAsync("psap", "STOP");
        await Eventually.True(() => Site.IsReadyAsync("spare"));

        api = await Api.SignInAsync(Site, "spare", Logins["ann"]);
        var owed = (await api.UntilAsync("/callbacks", list => list.AsArray().Count == 1))[0]!;
        Assert.Equal(("cut-off", caller.Peer.User), ($"{owed["reason"]}", $"{owed["call"]!["caller"]}"));
        var next = Caller(500).Dial(Site.Sip("spare"), Rochester);
        await ann.PickUpAsync();
        await next.ConnectAsync();

        await Site.SignalAsync("psap", "CONT");
        await caller.Dialog.HangUpAsync();
        await Eventually.True(() => Site.LogOf("psap").Contains("Standing by"));
        Site.Kill("psap");
        Site.Configuration["Database"] = $"Host=127.0.0.1;Port={Ports.Free()};Username=ng911";
        await Site.StartAsync("psap");
        Assert.False(await Site.IsReadyAsync("psap"), "A standby stays one when it restarts during an outage.");
    }

    [Fact]
    public async Task DeposedPsap_WhoseSuccessorDiesBeforeItsLastCallEnds_TakesCallsAgain()
    {
        Site.Add("psap", "Psapd", new { Store = _store }).Add("spare", "Psapd", new { Store = _store });
        await Site.StartAsync("psap");
        await Site.StartAsync("spare");
        var (ann, _) = await SeatAsync("ann", 700);
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        await Site.SignalAsync("psap", "STOP");
        await Eventually.True(() => Site.IsReadyAsync("spare"));
        await Site.SignalAsync("psap", "CONT");
        await Eventually.True(async () => !await Site.IsReadyAsync("psap"));

        Site.Kill("spare");

        await Eventually.True(() => Site.IsReadyAsync("psap"));
        var (bob, _) = await SeatAsync("bob", 800);
        var next = Caller(500).Dial(Site.Sip("psap"), Rochester);
        await bob.PickUpAsync();
        await next.ConnectAsync();
        await caller.Dialog.HangUpAsync();
        await next.Dialog.HangUpAsync();
        Assert.True(await Site.IsReadyAsync("psap"));
        Assert.DoesNotContain("Standing by", Site.LogOf("psap"));
    }
}
