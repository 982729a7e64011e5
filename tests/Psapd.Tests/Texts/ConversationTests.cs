using Ng911.Psapd.Interactions;
using Ng911.Psapd.Texts;
using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Psapd.Tests.Texting;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

public class ConversationTests
{
    [Fact]
    public async Task Texts_FromOnePerson_StayWithOneCallTakerWhoseRepliesGoBack()
    {
        await using var centre = await StartAsync();
        var (ann, bob) = (await centre.PhoneAsync("ann"), await centre.PhoneAsync("bob"));
        var (first, second) = (centre.Network.Peer("+12025550101"), centre.Network.Peer("+12025550102"));

        await TextAsync(first, "one");
        var shown = await ShownAsync(ann, "one");
        await TextAsync(second, "two");
        await ShownAsync(bob, "two");
        await TextAsync(first, "three", Seattle);
        Assert.Contains("47.6062", (await ShownAsync(ann, "three")).Body);

        var texter = shown.Find(@"\r\nFrom: [^<]*<([^>]+)>");
        Assert.Equal(404, (await centre.AskAsync(bob, bob.Build("MESSAGE", texter, [Plain], "not mine"))).Status);
        Assert.Equal(202, (await centre.AskAsync(ann, ann.Build("MESSAGE", texter, [Plain], "Where?"))).Status);
        Assert.Equal("Where?", (await first.RequestAsync("MESSAGE")).Body);
    }

    [Fact]
    public async Task Text_SentAgainInANewRequest_IsShownOnceButAnothersWithThatIdIsShown()
    {
        await using var centre = await StartAsync();
        var (first, second) = (centre.Network.Peer("+12025550101"), centre.Network.Peer("+12025550102"));

        foreach (var (texter, id) in new[] { (first, "a"), (first, "a"), (first, "b"), (second, "a") })
        {
            await TextAsync(texter, "help", headers: $"Ng911-Message-Id: {id}");
        }

        var counts = await centre.SeeAsync(psap =>
            psap.Texts.Select(one => one.Record.Timeline.Count(line => line.IsIncoming)).ToList());
        Assert.Equal([2, 1], counts);
    }

    [Fact]
    public async Task Texter_BeyondWhatCallTakersMayHold_WaitsUntilAPublishReleasesAnother()
    {
        await using var centre = await StartAsync("\"MaxTexts\": 1");
        var ann = await centre.PhoneAsync("ann");
        var (first, second) = (centre.Network.Peer("+12025550101"), centre.Network.Peer("+12025550102"));
        var tag = (await PublishOpenAsync(centre, ann))["SIP-ETag"];
        await TextAsync(first, "one");
        await ShownAsync(ann, "one");
        await TextAsync(second, "two");
        await ShownAsync(second, "All call-takers are busy");

        await PublishOpenAsync(centre, ann, $"SIP-If-Match: {tag}");
        Assert.Equal(412, (await PublishOpenAsync(centre, ann, "SIP-If-Match: forgotten")).Status);
        await PublishOpenAsync(centre, ann);
        Assert.Equal(["ann", null], await HoldersAsync(centre));

        await PublishOpenAsync(centre, ann);
        await ShownAsync(first, "has ended this conversation");
        await ShownAsync(ann, "two");
    }

    [Fact]
    public async Task Phone_ThatReadsNoMultipart_GetsPlainTextWithThePlaceOnce()
    {
        await using var centre = await StartAsync();
        var (ann, texter) = (await centre.PhoneAsync("ann"), centre.Network.Peer("+12025550101"));

        await TextAsync(texter, "one");
        (await ann.RequestAsync("MESSAGE")).Reply(415);
        Assert.Contains("43.1566", (await ShownAsync(ann, "one")).Body);
        await TextAsync(texter, "two");

        Assert.Equal("two", (await ShownAsync(ann, "two")).Body);
    }

    [Theory]
    [InlineData(0, 13)]
    [InlineData(1, 35)]
    public async Task Phone_FailsAtOnceOrLater_AColleagueGetsAllOfTheConversation(int accepted, int seconds)
    {
        await using var centre = await StartAsync();
        var (ann, bob) = (await centre.PhoneAsync("ann"), await centre.PhoneAsync("bob"));
        var texter = centre.Network.Peer("+12025550101");
        await TextAsync(texter, "one");
        await TextAsync(texter, "two");
        if (accepted > 0)
        {
            await ShownAsync(ann, "one");
        }

        (await ann.RequestAsync("MESSAGE")).Reply(480);
        await PassAsync(centre, seconds);

        await ShownAsync(bob, "one");
        await ShownAsync(bob, "two");
        Assert.Equal(["bob"], await HoldersAsync(centre));
    }

    [Fact]
    public async Task Reply_RefusedOrReportedLost_IsShownToTheCallTaker()
    {
        await using var centre = await StartAsync();
        var (ann, texter) = (await centre.PhoneAsync("ann"), centre.Network.Peer("+12025550101"));
        await TextAsync(texter, "one");
        await ShownAsync(ann, "one");

        await centre.AskAsync(ann, ann.Build("MESSAGE", $"sip:2025550101@{At}", [Plain], "first"));
        await centre.AskAsync(ann, ann.Build("MESSAGE", $"sip:2025550101@{At}", [Plain], "second"));
        (await texter.RequestAsync("MESSAGE")).Reply(503);
        var id = (await ShownAsync(texter, "second"))["Ng911-Message-Id"];
        await texter.AskAsync(At, texter.Build("MESSAGE", "urn:service:sos", [$"Ng911-Undelivered: {id}"]));

        Assert.Contains("first", (await ShownAsync(ann, "Not delivered")).Body);
        Assert.Contains("second", (await ShownAsync(ann, "Not delivered")).Body);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task LocationAlone_BeforeOrDuringACall_JoinsItsTrailAndBeginsNoConversation(bool isEarly)
    {
        await using var centre = await StartAsync();
        var handset = centre.Network.Peer("+12025550101");
        Task LocateAsync() =>
            handset.AskAsync(At, handset.Build("MESSAGE", "urn:service:sos", LocatedHeaders, Located(Pidf((43.2, -77.6), 5))));

        await (isEarly ? LocateAsync() : Task.CompletedTask);
        await ConnectAsync(centre.Dial());
        await (isEarly ? Task.CompletedTask : LocateAsync());

        var seen =
            await centre.SeeAsync(psap =>
                (psap.Incidents.PlaceOf(psap.Switchboard.Calls.Single().Record)!.Shape!.Center.Latitude,
                    psap.Switchboard.Conversations.Count));
        Assert.Equal((43.2, 0), seen);
    }

    [Fact]
    public async Task Transfer_ToAPsapThatThenFails_ComesBackToTheQueue()
    {
        await using var centre = await StartAsync();
        var (texter, other) = (centre.Network.Peer("+12025550101"), centre.Network.Peer("other"));
        await TextAsync(texter, "one\n12:00:00 ann: forged");
        var transfer = await centre.SeeAsync(psap => TransferAsync(centre, "Other", other.Uri));
        await ShownAsync(other, "+12025550101: one\n    12:00:00 ann: forged");
        Assert.Empty(await HoldersAsync(centre));
        await Eventually.True(() => centre.SeeAsync(_ => transfer.IsCompleted));
        Assert.Null(await transfer);

        await TextAsync(texter, "two");
        (await other.RequestAsync("MESSAGE")).Reply(503);
        await PassAsync(centre, 31);

        var ann = await centre.PhoneAsync("ann");
        await ShownAsync(ann, "one");
        await ShownAsync(ann, "two");
    }

    [Fact]
    public async Task Transfer_ThatAProxySendsBackToUs_IsRefused()
    {
        await using var centre = await StartAsync();
        await TextAsync(centre.Network.Peer("+12025550101"), "one");

        var transfer = await centre.SeeAsync(psap => TransferAsync(centre, "Ourselves", $"sip:esrp@{At}"));

        await Eventually.True(() => centre.SeeAsync(_ => transfer.IsCompleted));
        Assert.Contains("482", (await transfer)!.Reason);
        Assert.Single(await HoldersAsync(centre));
    }

    [Fact]
    public async Task Reply_ToAnExtension_NeverReachesTheMainNumber()
    {
        await using var centre = await StartAsync();
        var (ann, main, desk) =
            (await centre.PhoneAsync("ann"), centre.Network.Peer("+12025550101"), centre.Network.Peer("desk"));
        await TextAsync(main, "one");
        await ShownAsync(ann, "one");
        await TextAsync(desk, "two", headers: $"From: <sip:+12025550101;ext=5@{desk.EndPoint}>;tag=1");
        var texter = (await ShownAsync(ann, "two")).Find(@"\r\nFrom: [^<]*<([^>]+)>");

        await centre.AskAsync(ann, ann.Build("MESSAGE", texter, [Plain], "for the desk"));

        await ShownAsync(desk, "for the desk");
    }

    [Theory]
    [InlineData("text/html", "text")]
    [InlineData("text/vcard", "attachment")]
    [InlineData("image/svg+xml", "attachment")]
    [InlineData("application/im-iscomposing+xml", null)]
    public async Task Message_OfAnotherType_IsKeptUnlessItIsOnlyMachinesTalking(string type, string? kind)
    {
        await using var centre = await StartAsync();
        var texter = centre.Network.Peer("+12025550101");

        await texter.AskAsync(At, texter.Build("MESSAGE", "urn:service:sos", [$"Content-Type: {type}"], "<p>help</p>"));

        Assert.Equal(kind, await centre.SeeAsync(psap =>
            psap.Texts.SingleOrDefault()?.Record.Timeline.First(line => line.IsIncoming).Kind));
    }

    [Fact]
    public async Task Text_ThatRepeatsAnOldLocation_LeavesTheNewerOneStanding()
    {
        await using var centre = await StartAsync();
        var texter = centre.Network.Peer("+12025550101");

        await TextAsync(texter, "one");
        await TextAsync(texter, "two", Seattle);
        await TextAsync(texter, "three");

        Assert.Equal(
            47.6062, await centre.SeeAsync(psap => psap.Incidents.PlaceOf(psap.Texts.Single().Record)!.Shape!.Center.Latitude));
    }

    [Fact]
    public async Task TestService_IsAnsweredWithoutACallTaker()
    {
        await using var centre = await StartAsync();
        var texter = centre.Network.Peer("+12025550101");

        await texter.AskAsync(At, texter.Build("MESSAGE", "urn:service:test.sos", [Plain], "testing"));

        await ShownAsync(texter, "Service: urn:service:test.sos");
        Assert.Empty(await HoldersAsync(centre));
    }

    [Theory]
    [InlineData("<status>actual</status><info><event>BURGLARY</event></info></alert>", "BURGLARY. A machine", "")]
    [InlineData("<status>Test</status><info><event>FIRE</event></info></alert>", "TEST, not a real alert. FIRE", "")]
    [InlineData("<status>", "See the call's data", "103")]
    public async Task Alert_EvenGarbled_ReachesACallTakerAndItsSensorIsSentNothing(string rest, string shown, string error)
    {
        await using var centre = await StartAsync();
        var sensor = centre.Network.Peer("sensor1");
        var cap = (
            "Content-Type: application/EmergencyCallData.cap+xml", $"<alert xmlns='urn:oasis:names:tc:emergency:cap:1.1'>{rest}");

        var answer = await sensor.AskAsync(
            At, sensor.Build("MESSAGE", "urn:service:sos", LocatedHeaders, Located(Pidf(Rochester), cap)));

        Assert.Equal((200, error), (answer.Status, answer["AlertMsg-Error"].Split(';')[0]));
        await ShownAsync(await centre.PhoneAsync("ann"), shown);
        Assert.DoesNotContain(sensor.Heard, message => message.Method == "MESSAGE");
    }

    private static Task<Wire> PublishOpenAsync(SimulatedCentre centre, Peer phone, params string[] headers) => centre.AskAsync(
        phone,
        phone.Build(
            "PUBLISH",
            phone.Uri,
            ["Event: presence", "Content-Type: application/pidf+xml", .. headers],
            "<presence xmlns='urn:ietf:params:xml:ns:pidf'><tuple id='t'>"
            + "<status><basic>open</basic></status></tuple></presence>"));

    private static Task<Refusal?> TransferAsync(SimulatedCentre centre, string name, string uri)
    {
        var (text, to) = (centre.Psap.Texts.Single(), new Destination(name, Sip.SipUri.Parse(uri)) { IsAgency = true });
        var begun = centre.Psap.Switchboard.Send(text, new AddParty(new Actor("ann", IsSupervisor: true), to, IsTransfer: true));
        return centre.Part<Handovers>().SendTranscriptAsync(text, to, begun.Events.OfType<HandoverBegun>().Single());
    }
}
