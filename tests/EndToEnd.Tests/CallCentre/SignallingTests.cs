namespace Ng911.EndToEnd.Tests;

/// <summary>What phones and carriers ask of a running PSAP, over real sockets.</summary>
public class SignallingTests : CentreTest
{
    [Fact]
    public async Task Call_GoesByLanguage_PassesOnWhenDeclinedAndIsOfferedPlainAfter415()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        var (login, maria) = (await Site.AddUserAsync("maria", "psap", "--language", "es"), Site.Peer("maria"));
        await maria.RegisterAsync(Site.Sip("psap"), login.SipPassword);

        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester, "a=hlang-send:es\r\n");
        var first = await maria.RequestAsync("INVITE");
        Assert.DoesNotContain(ann.Peer.Heard, wire => wire.Method == "INVITE");
        first.Reply(603);
        (await ann.Peer.RequestAsync("INVITE")).Reply(415);

        Assert.Equal("application/sdp", (await ann.PickUpAsync())["Content-Type"]);
        await caller.ConnectAsync();
        await ann.Line.HearsAsync([400]);
    }

    [Fact]
    public async Task Publish_AwayAndBack_QueuesOneCallerTurnsTheNextAwayAndThenRings()
    {
        await Site.Add("psap", "Psapd", new { MaxQueue = 1, CallerHangup = "refuse" }).StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        Task<Wire> PublishAsync(string basic) => ann.Peer.AskAsync(
            Site.Sip("psap"),
            ann.Peer.Build(
                "PUBLISH",
                ann.Peer.Uri,
                ["Event: presence", "Content-Type: application/pidf+xml"],
                $"<presence><tuple id='t'><status><basic>{basic}</basic></status></tuple></presence>"),
            Logins["ann"].SipPassword);

        await PublishAsync("closed");
        var (caller, late) = (Caller(400).Dial(Site.Sip("psap"), Rochester), Caller(0).Peer);
        await caller.ConnectAsync();
        Assert.Equal(486, (await late.AskAsync(Site.Sip("psap"), late.Sos(Rochester))).Status);
        await PublishAsync("open");
        await ann.PickUpAsync();

        await ann.Line.HearsAsync([400]);
        Assert.Equal(403, (await caller.Dialog.AskAsync("BYE")).Status);
    }

    [Fact]
    public async Task CallTaker_SubscribesAndThenReplacesTheirLeg_SeesThePartiesAndKeepsTheCaller()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();

        await ann.Dialog.AskAsync("SUBSCRIBE", ["Event: conference"]);
        var notify = await ann.Peer.RequestAsync("NOTIFY");
        notify.Reply(200);
        Assert.Matches("(?s)conference-info.*2025550101", notify.Body);

        var other = new Party(Site, Site.Peer("desk"), 1100);
        await other.Dial(Site.Sip("psap"), Rochester, headers: $"Replaces: {ann.Dialog.Replaces}").ConnectAsync();
        await ann.Dialog.ExpectByeAsync();
        await caller.Line.HearsAsync([1100], 700);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Carrier_NeedsReliableRingingAndASessionTimer_IsHeardAndMovesByUpdate(bool offers)
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var (caller, line) = (Caller(0), Site.Own(new Line(400)));
        string[] wishes = ["Require: 100rel", "Supported: timer", "Session-Expires: 1800"];
        var invite =
            caller.Peer.Build("INVITE", "urn:service:sos", offers ? [.. wishes, SdpType] : wishes, offers ? line.Sdp : "");
        caller.Peer.Send(invite, Site.Sip("psap"));
        PeerDialog? early = null;
        if (offers)
        {
            var ringing = await caller.Peer.ResponseAsync(invite, 180);
            early = new PeerDialog(caller.Peer, ringing);
            Assert.Equal(200, (await early.AskAsync("PRACK", [$"RAck: {ringing["RSeq"]} 1 INVITE"])).Status);
        }

        await ann.PickUpAsync();
        var answer = await caller.Peer.FinalAsync(invite);
        var dialog = new PeerDialog(caller.Peer, answer);
        dialog.Send("ACK", offers ? [] : [SdpType], offers ? "" : line.Sdp);
        line.Start(answer);

        Assert.Equal((200, "1800"), (answer.Status, answer["Session-Expires"].Split(';')[0]));
        await ann.Line.HearsAsync([400]);
        Assert.Equal(200, (await (early ?? dialog).AskAsync("UPDATE", LocatedHeaders, Located(Pidf(Seattle)))).Status);
        await api.UntilAsync(await api.CallOfAsync(caller), call => $"{call["call"]!["location"]}".Contains("47.6062"));
    }
}
