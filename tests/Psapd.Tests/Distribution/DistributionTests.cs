using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

public class DistributionTests
{
    [Theory]
    [InlineData("ann", "urn:service:sos", "Subject: no preference", "a=ptime:20")]
    [InlineData("bob", "urn:service:sos", "Accept-Language: fr;q=0.2, es-MX;q=0.9, en;q=0.5", "a=ptime:20")]
    [InlineData("bob", "urn:service:sos.fire", "Accept-Language: en", "a=hlang-send:es en")]
    [InlineData("cy", "urn:service:sos.fire", "Subject: no language", "a=ptime:20")]
    [InlineData("ann", "urn:service:sos.marine", "Accept-Language: ko", "a=ptime:20")]
    public async Task Call_EveryoneFree_GoesByLanguageThenSkillThenLongestIdle(
        string chosen, string urn, string header, string attribute)
    {
        await using var centre = await StartAsync();
        Peer[] phones =
        [
            await centre.PhoneAsync("ann"),
            await centre.PhoneAsync("bob", ["es", "en"]),
            await centre.PhoneAsync("cy", skills: ["fire"]),
        ];

        centre.Dial(Sdp(9, "0", attribute), urn, header);

        await phones.Single(phone => phone.User == chosen).RequestAsync("INVITE");
    }

    [Theory]
    [InlineData(486, 0)]
    [InlineData(603, 0)]
    [InlineData(180, 12)]
    [InlineData(0, 2)]
    public async Task Phone_DeclinesRingsOnOrIsSilent_PassesTheCallOn(int status, int seconds)
    {
        await using var centre = await StartAsync();
        var (ann, bob) = (await centre.PhoneAsync("ann"), await centre.PhoneAsync("bob"));
        var call = centre.Dial();
        var offer = await ann.RequestAsync("INVITE");

        _ = status > 0 ? offer.Reply(status) : null;
        centre.Network.Advance(seconds);

        await PickUpAsync(bob);
        await ConnectAsync(call);
        Assert.Equal(status == 180, ann.Heard.Any(message => message.Method == "CANCEL"));
    }

    [Fact]
    public async Task Call_DeclinedWhileOthersWait_KeepsItsPlace()
    {
        await using var centre = await StartAsync();
        var ann = await centre.PhoneAsync("ann");
        var (first, second) = (centre.Dial(), centre.Dial());
        await ConnectAsync(second);

        (await ann.RequestAsync("INVITE")).Reply(486);
        await ConnectAsync(first);
        centre.Network.Advance(2);

        Assert.Contains(first.Caller.User, (await ann.RequestAsync("INVITE"))["From"]);
    }

    [Fact]
    public async Task Phone_RefusesMultipart_IsOfferedPlainSdpNowAndNextTime()
    {
        await using var centre = await StartAsync("\"WrapUp\": \"00:00:00\"");
        var ann = await centre.PhoneAsync("ann");
        centre.Dial();
        var rich = await ann.RequestAsync("INVITE");

        rich.Reply(415);
        var (dialog, plain) = await PickUpAsync(ann);
        await dialog.HangUpAsync();
        centre.Dial();

        Assert.Contains(Pidf(Rochester), rich.Body);
        Assert.Equal(("application/sdp", ""), (plain["Content-Type"], plain["Geolocation"]));
        Assert.StartsWith("43.1566", plain["Subject"]);
        Assert.Equal("application/sdp", (await ann.RequestAsync("INVITE"))["Content-Type"]);
    }

    [Fact]
    public async Task Preference_ThosePreferredDoNotAnswer_GivesWayToWhoeverIsFree()
    {
        await using var centre = await StartAsync();
        Peer[] preferred = [await centre.PhoneAsync("ann", ["es"]), await centre.PhoneAsync("bob", ["es"])];
        var dee = await centre.PhoneAsync("dee");
        centre.Dial(headers: "Accept-Language: es");

        foreach (var phone in preferred)
        {
            (await phone.RequestAsync("INVITE")).Reply(180);
            centre.Network.Advance(12);
        }

        await dee.RequestAsync("INVITE");
    }

    [Fact]
    public async Task Call_RingingADeadPhone_GoesToTheNextFreeCallTakerBeforeLaterCalls()
    {
        await using var centre = await StartAsync();
        await centre.PhoneAsync("unplugged");
        var first = centre.Dial();
        centre.Dial();
        centre.Network.Advance(3);

        var ann = await centre.PhoneAsync("ann");

        Assert.Contains(first.Caller.User, (await ann.RequestAsync("INVITE"))["From"]);
    }

    [Fact]
    public async Task CallTaker_NewestPhoneIsDead_IsRungOnTheOther()
    {
        await using var centre = await StartAsync();
        var ann = await centre.PhoneAsync("ann");
        await centre.AskAsync(ann, ann.Build("REGISTER", $"sip:{At}", [$"To: <{ann.Uri}>", "Contact: <sip:ann@127.0.0.1:9>"]));

        centre.Dial();
        centre.Network.Advance(2);

        await ann.RequestAsync("INVITE");
    }

    [Fact]
    public async Task Phone_UnregistersWhileRinging_PassesTheCallOnAtOnce()
    {
        await using var centre = await StartAsync();
        var (ann, bob) = (await centre.PhoneAsync("ann"), await centre.PhoneAsync("bob"));
        centre.Dial();
        (await ann.RequestAsync("INVITE")).Reply(180);

        await centre.RegisterAsync(ann, 0);

        await bob.RequestAsync("INVITE");
    }

    [Fact]
    public async Task Phone_RefusesVideoToo_IsOfferedAudioAloneAndNextTimeEverything()
    {
        await using var centre = await StartAsync("\"WrapUp\": \"00:00:00\"");
        var ann = await centre.PhoneAsync("ann");
        centre.Dial(Sdp(9, "0", "m=video 9 RTP/AVP 96", "a=rtpmap:96 VP8/90000"));

        (await ann.RequestAsync("INVITE")).Reply(488);
        (await ann.RequestAsync("INVITE")).Reply(488);
        var (dialog, last) = await PickUpAsync(ann);
        await dialog.HangUpAsync();
        centre.Dial();

        Assert.DoesNotContain("m=video", last.Body);
        Assert.Contains(Pidf(Rochester), (await ann.RequestAsync("INVITE")).Body);
    }

    [Fact]
    public async Task Ports_NearlyAllTaken_AreKeptForRingingCallTakers()
    {
        var first = Ports.Free();
        await using var centre = await StartAsync($"\"MediaPorts\": \"{first}-{first + 11}\"");
        var calls = Enumerable.Range(0, 6).Select(_ => centre.Dial()).ToList();

        Assert.Equal(486, (await calls[5].Caller.FinalAsync(calls[5].Invite)).Status);
        await PickUpAsync(await centre.PhoneAsync("ann"));
    }

    [Fact]
    public async Task Queue_Full_Answers486AndListsTheCaller()
    {
        await using var centre = await StartAsync("\"MaxQueue\": 1");
        await centre.PhoneAsync("ann");
        centre.Dial();
        await ConnectAsync(centre.Dial());

        var (caller, invite) = centre.Dial();

        Assert.Equal(486, (await caller.FinalAsync(invite)).Status);
        Assert.Equal([$"{caller.User} overflow"], await centre.CallbacksAsync());
    }

    [Fact]
    public async Task Status_ThroughACall_IsRingingBusyWrapUpAndAvailableAgain()
    {
        await using var centre = await StartAsync();
        var ann = await centre.PhoneAsync("ann");
        centre.Dial();
        Assert.Equal("ringing", await centre.StatusAsync(ann));

        var (dialog, _) = await PickUpAsync(ann);
        Assert.Equal("busy", await centre.StatusAsync(ann));
        await dialog.HangUpAsync();
        centre.Network.Advance(9.9);
        Assert.Equal("wrap-up", await centre.StatusAsync(ann));
        centre.Network.Advance(0.1);

        Assert.Equal("available", await centre.StatusAsync(ann));
    }

    [Theory]
    [InlineData("<basic>closed</basic></status>")]
    [InlineData("<basic>open</basic></status><r:activities xmlns:r='urn:ietf:params:xml:ns:pidf:rpid'><r:away/></r:activities>")]
    public async Task Publish_Away_HoldsThroughARenewalButNotANewRegistration(string away)
    {
        await using var centre = await StartAsync();
        var ann = await centre.PhoneAsync("ann");
        var body = $"<presence xmlns='urn:ietf:params:xml:ns:pidf' entity='{ann.Uri}'>"
            + $"<tuple id='t'><status>{away}</tuple></presence>";

        var publish = ann.Build("PUBLISH", ann.Uri, ["Event: presence", "Content-Type: application/pidf+xml"], body);
        var response = await centre.AskAsync(ann, publish);
        await centre.RegisterAsync(ann);
        Assert.Equal((200, "away"), (response.Status, await centre.StatusAsync(ann)));
        var refresh = ann.Build("PUBLISH", ann.Uri, ["Event: presence", $"SIP-If-Match: {response["SIP-ETag"]}"]);
        Assert.Equal(200, (await centre.AskAsync(ann, refresh)).Status);
        var stale = ann.Build("PUBLISH", ann.Uri, ["Event: presence", "SIP-If-Match: old"]);
        Assert.Equal(412, (await centre.AskAsync(ann, stale)).Status);

        await centre.RegisterAsync(ann, 0);
        await centre.RegisterAsync(ann);
        Assert.Equal("available", await centre.StatusAsync(ann));
    }

    [Fact]
    public async Task Invite_FromAStranger_IsForbidden()
    {
        await using var centre = await StartAsync();
        var stranger = centre.Network.Peer("+12025550100", "192.0.2.9");

        Assert.Equal(403, (await stranger.AskAsync(At, stranger.Sos(Rochester))).Status);
    }
}
