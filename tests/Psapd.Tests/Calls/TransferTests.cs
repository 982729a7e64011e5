using Ng911.Psapd.Interactions;
using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

public sealed class TransferTests : IAsyncLifetime
{
    private SimulatedCentre _centre = null!;
    private Peer _ann = null!;
    private Peer _police = null!;
    private Peer _caller = null!;
    private PeerDialog _annsCall = null!;
    private PeerDialog _callersCall = null!;

    public async Task InitializeAsync()
    {
        _centre = await StartAsync("\"WrapUp\": \"00:00:00\", \"Agencies\": [\"sip:127.0.0.1\"]");
        (_ann, _police) = (await _centre.PhoneAsync("ann"), _centre.Network.Peer("police"));
        var call = _centre.Dial();
        (_annsCall, _) = await PickUpAsync(_ann);
        (_caller, _callersCall) = (call.Caller, await ConnectAsync(call));
    }

    public async Task DisposeAsync() => await _centre.DisposeAsync();

    [Fact]
    public async Task Refer_ToAResponder_ReportsProgressBriefsThemAndLeavesThemTheCall()
    {
        Assert.Equal(202, (await _annsCall.AskAsync("REFER", [$"Refer-To: <{_police.Uri}>"])).Status);
        Assert.Equal("SIP/2.0 100 Trying\r\n", (await NotifiedAsync(_ann)).Body);
        var (policeCall, invite) = await PickUpAsync(_police);
        var last = await NotifiedAsync(_ann);
        await _annsCall.HangUpAsync();

        Assert.Equal(("SIP/2.0 200 OK\r\n", "terminated;reason=noresource"), (last.Body, last["Subscription-State"]));
        Assert.Matches("(?=.*emergency-eido)(?=.*emergency-CallId)(?=.*emergency-IncidentId)", invite["Call-Info"]);
        Assert.Contains(Pidf(Rochester), invite.Body);
        Assert.Contains(_caller.User, invite["P-Asserted-Identity"]);
        Assert.DoesNotContain(_caller.Heard, message => message.Method == "BYE");
        await policeCall.HangUpAsync();
        await _callersCall.ExpectByeAsync();
    }

    [Fact]
    public async Task Refer_BlindAndThenRefused_ReturnsTheCallerToTheHeadOfTheQueue()
    {
        await ConnectAsync(_centre.Dial());
        await _centre.RegisterAsync(_ann, 0);
        await _annsCall.AskAsync("REFER", [$"Refer-To: <{_police.Uri}>"]);
        await _annsCall.HangUpAsync();

        (await _police.RequestAsync("INVITE")).Reply(486);
        await _centre.RegisterAsync(_ann);

        Assert.Contains(_caller.User, (await _ann.RequestAsync("INVITE"))["From"]);
        Assert.DoesNotContain(_caller.Heard, message => message.Method == "BYE");
    }

    [Theory]
    [InlineData("sip:nobody@127.0.0.1:5080", 404)]
    [InlineData("sip:ann@127.0.0.1", 486)]
    [InlineData("tel:+12025550199", 404)]
    [InlineData("urn:service:sos.police", 404)]
    [InlineData("http://127.0.0.1/", 416)]
    public async Task Refer_ToNobodyReachable_IsRefusedAndTheCallGoesOn(string target, int status)
    {
        Assert.Equal(status, (await _annsCall.AskAsync("REFER", [$"Refer-To: <{target}>"])).Status);
        Assert.Equal("busy", await _centre.StatusAsync(_ann));
    }

    [Fact]
    public async Task Refer_FromTheCaller_IsForbidden() =>
        Assert.Equal(403, (await _callersCall.AskAsync("REFER", [$"Refer-To: <{_police.Uri}>"])).Status);

    [Fact]
    public async Task Responder_LeavesOrIsRemoved_TheCallGoesOn()
    {
        await _annsCall.AskAsync("REFER", [$"Refer-To: <{_police.Uri}>", "Refer-Sub: false"]);
        await (await PickUpAsync(_police)).Dialog.HangUpAsync();
        await _annsCall.AskAsync("REFER", [$"Refer-To: <{_police.Uri}>", "Refer-Sub: false"]);
        var (again, _) = await PickUpAsync(_police);

        await _annsCall.AskAsync("REFER", [$"Refer-To: <{_police.Uri};method=BYE>", "Refer-Sub: false"]);

        await again.ExpectByeAsync();
        Assert.Equal("busy", await _centre.StatusAsync(_ann));
        Assert.DoesNotContain(_ann.Heard, message => message.Method == "NOTIFY");
    }

    [Fact]
    public async Task AttendedTransfer_AfterAConsultation_ReplacesTheColleaguesOwnDialog()
    {
        var bob = await _centre.PhoneAsync("bob");
        var invite = _ann.Build("INVITE", $"sip:bob@{At}", [SdpType], Sdp());
        var consultation = new PeerDialog(_ann, await _centre.AskAsync(_ann, invite));
        var (bobsFirst, first) = await PickUpAsync(bob);

        await _annsCall.AskAsync(
            "REFER", [$"Refer-To: <{consultation.Target}?Replaces={Uri.EscapeDataString(consultation.Replaces)}>"]);
        var (_, second) = await PickUpAsync(bob);
        await bobsFirst.HangUpAsync();
        await _annsCall.HangUpAsync();

        Assert.Equal($"{first.CallId};to-tag=peer;from-tag={first.Find(@"From:.*;tag=(\w+)")}", second["Replaces"]);
        Assert.Equal(["+12025550101 bob"], await _centre.SeeAsync(psap =>
            psap.Switchboard.Calls.Select(call => string.Join(' ', call.Parties.Select(party => party.Name))).ToList()));
    }

    [Fact]
    public async Task Replaces_OfTheCallersDialog_KeepsTheCallTakerAndEndsTheOldDialog()
    {
        var moved = _centre.Network.Peer("moved");
        var unknown = moved.Build("INVITE", $"sip:{At}", ["Replaces: x;to-tag=1;from-tag=2", SdpType], Sdp());
        Assert.Equal(481, (await moved.AskAsync(At, unknown)).Status);

        var answer = await moved.AskAsync(
            At, moved.Build("INVITE", $"sip:{At}", [$"Replaces: {_callersCall.Replaces}", SdpType], Sdp()));

        await _callersCall.ExpectByeAsync();
        Assert.Equal((200, "busy"), (answer.Status, await _centre.StatusAsync(_ann)));
        Assert.Empty(await _centre.CallbacksAsync());
    }

    [Fact]
    public async Task Replaces_ByAPsapThatHandsItsCallerOver_TakesOnThatCallerAndLocation()
    {
        var psap = _centre.Network.Peer("psap");
        const string Incident = "urn:emergency:uid:incidentid:abcdefghij:a.example";

        await psap.AskAsync(At, psap.Sos(Seattle, uri: $"sip:{At}", headers:
        [
            $"Replaces: {_callersCall.Replaces}",
            "P-Asserted-Identity: <tel:+12065550142>",
            $"Call-Info: <{Incident}>;purpose=emergency-IncidentId",
        ]));

        var call = await _centre.SeeAsync(ours => ours.Switchboard.Calls.Single().Record);
        Assert.Equal(
            ("+12065550142", Incident, 47.6062),
            (call.CallerKey, call.Identifiers.IncidentId, call.Location!.Place.Shape!.Center.Latitude));
    }

    [Theory]
    [InlineData("text/plain", "")]
    [InlineData("message/cpim", "From: <im:a@b>\r\n\r\nContent-Type: text/plain\r\n\r\n")]
    public async Task Message_InACallWithoutRealTimeText_ReachesTheOtherPhone(string type, string envelope)
    {
        await _callersCall.AskAsync("MESSAGE", [$"Content-Type: {type}"], $"{envelope}third floor");

        Assert.Equal("third floor", (await _ann.RequestAsync("MESSAGE")).Body);
    }

    [Fact]
    public async Task Message_FromASupervisorWhoWhispers_ReachesTheCallTakerAndNotTheCaller()
    {
        var sue = await _centre.PhoneAsync("sue");
        await _centre.SeeAsync(psap => psap.Switchboard.Send(
            psap.Switchboard.Calls.Single(), new Supervise(Model.Sue, LegRole.Whisperer, CallTakerStatus.Available)));

        await (await PickUpAsync(sue)).Dialog.AskAsync("MESSAGE", ["Content-Type: text/plain"], "ask about weapons");

        Assert.Equal("ask about weapons", (await _ann.RequestAsync("MESSAGE")).Body);
        _centre.Network.Settle();
        Assert.DoesNotContain(_caller.Heard, message => message.Method == "MESSAGE");
    }

    [Fact]
    public async Task ConferenceEvents_FollowThePartiesUntilTheCallEnds()
    {
        var watcher = _centre.Network.Peer("watcher");
        var subscribe = watcher.Build("SUBSCRIBE", _annsCall.Target, ["Event: conference"]);
        Assert.Equal(200, (await watcher.AskAsync(At, subscribe)).Status);
        Assert.Contains("<user-count>2<", (await NotifiedAsync(watcher)).Body);

        await _annsCall.AskAsync("INVITE", [SdpType], Sdp(9, "0", "a=sendonly"));
        Assert.Matches("(?s)version=\"2\".*ann.*on-hold", (await NotifiedAsync(watcher)).Body);
        await _callersCall.HangUpAsync();

        Assert.Contains("<user-count>1<", (await NotifiedAsync(watcher)).Body);
        Assert.StartsWith("terminated", (await NotifiedAsync(watcher))["Subscription-State"]);
    }

    [Fact]
    public async Task Caller_AddsTextInMidCall_TheCallTakerIsOfferedIt()
    {
        await _callersCall.AskAsync("INVITE", [SdpType], Sdp(9, "0", "m=text 9 RTP/AVP 98", "a=rtpmap:98 t140/1000"));

        Assert.Matches("(?s)m=audio.*m=text", (await _ann.RequestAsync("INVITE", _annsCall.CallId)).Body);
    }

    private static async Task<Wire> NotifiedAsync(Peer subscriber)
    {
        var notify = await subscriber.RequestAsync("NOTIFY");
        notify.Reply(200);
        return notify;
    }
}
