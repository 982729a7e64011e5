using Microsoft.Extensions.Logging.Abstractions;
using Ng911.Psapd.Records;
using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

public class EndingTests
{
    [Theory]
    [InlineData("accept", "Q.850;cause=16", 200, null)]
    [InlineData("refuse", "Q.850;cause=16", 403, null)]
    [InlineData("accept", "RELEASE_CAUSE;cause=1;text=\"User ends call\"", 200, null)]
    [InlineData("accept", "SIP ;cause=200 ;text=\"User Triggered, ok\", release_cause ; cause=1", 200, null)]
    [InlineData("accept", "q.850; cause=016", 200, null)]
    [InlineData("accept", "SIP;text=\"Normal\"", 200, null)]
    [InlineData("accept", "Q.850;cause=1", 200, "+12025550101 dropped")]
    [InlineData("accept", "RELEASE_CAUSE;cause=3;text=\"Media bearer loss\"", 200, "+12025550101 dropped")]
    [InlineData("accept", "S1AP-RNL;cause=31", 200, "+12025550101 dropped")]
    [InlineData("accept", "Q.850;cause=16, Preemption;cause=1", 200, "+12025550101 dropped")]
    [InlineData("refuse", "Q.850;cause=41", 200, "+12025550101 dropped")]
    public async Task Caller_SendsBye_IsLetGoUnlessRefusedAndIsListedIfTheNetworkDidIt(
        string setting, string reason, int status, string? listed)
    {
        await using var centre = await StartAsync($"\"CallerHangup\": \"{setting}\"");
        var ann = await centre.PhoneAsync("ann");
        var call = centre.Dial();
        await PickUpAsync(ann);

        var response = await (await ConnectAsync(call)).AskAsync("BYE", [$"Reason: {reason}"]);

        Assert.Equal((status, status == 200 ? "wrap-up" : "busy"), (response.Status, await centre.StatusAsync(ann)));
        Assert.Equal(listed, (await centre.CallbacksAsync()).SingleOrDefault());
    }

    [Fact]
    public async Task CallTaker_ByeForANetworkFault_ReturnsTheCallerToTheQueue()
    {
        await using var centre = await StartAsync();
        var (ann, bob) = (await centre.PhoneAsync("ann"), await centre.PhoneAsync("bob"));
        var call = centre.Dial();

        await (await PickUpAsync(ann)).Dialog.AskAsync("BYE", ["Reason: SIP;cause=408"]);

        Assert.Contains(call.Caller.User, (await bob.RequestAsync("INVITE"))["From"]);
    }

    [Fact]
    public async Task Caller_HangsUpWhileThePhoneHoldsThem_IsListed()
    {
        await using var centre = await StartAsync();
        var ann = await centre.PhoneAsync("ann");
        var call = centre.Dial();
        await (await PickUpAsync(ann)).Dialog.AskAsync("INVITE", [SdpType], Sdp(9, "0", "a=sendonly"));

        await (await ConnectAsync(call)).HangUpAsync();

        Assert.Equal(["+12025550101 abandoned"], await centre.CallbacksAsync());
    }

    [Fact]
    public async Task Caller_AbandonsTwiceAndThenGetsThrough_IsListedOnceAndThenNoMore()
    {
        await using var centre = await StartAsync();
        var (caller, invite) = centre.Dial();
        await (await ConnectAsync((caller, invite))).HangUpAsync();
        var ann = await centre.PhoneAsync("ann");
        var second = caller.Send(caller.Sos(Seattle), At);
        (await ann.RequestAsync("INVITE")).Reply(180);
        caller.Send(second.Sibling("CANCEL"), At);
        await ann.RequestAsync("CANCEL");
        Assert.Equal(["+12025550101 abandoned"], await centre.CallbacksAsync());

        caller.Send(caller.Sos(Seattle), At);
        await PickUpAsync(ann);

        Assert.Empty(await centre.CallbacksAsync());
    }

    [Theory]
    [InlineData(true, "media-dead", 1)]
    [InlineData(false, "dropped", 0)]
    public async Task Caller_MediaStops_IsListedAndKeptOnlyWhileTheirPhoneAnswers(bool answersOptions, string reason, int calls)
    {
        await using var centre = await StartAsync();
        var call = centre.Dial();
        await ConnectAsync(call);
        call.Caller.Intercept = message => answersOptions && message.Method == "OPTIONS" && message.Reply(200) is not null;

        centre.Network.Advance(70);

        Assert.Equal([$"+12025550101 {reason}"], await centre.CallbacksAsync());
        Assert.Equal(calls, await centre.SeeAsync(psap => psap.Switchboard.Calls.Count));
    }

    [Fact]
    public async Task CallTaker_PhoneDiesInMidCall_TheCallerGoesToAnother()
    {
        await using var centre = await StartAsync();
        var (ann, bob) = (await centre.PhoneAsync("ann"), await centre.PhoneAsync("bob"));
        var call = centre.Dial();
        await PickUpAsync(ann);
        await ConnectAsync(call);
        call.Caller.Intercept = message => message.Method == "OPTIONS" && message.Reply(200) is not null;

        centre.Network.Advance(63);

        Assert.Contains(call.Caller.User, (await bob.RequestAsync("INVITE"))["From"]);
    }

    [Fact]
    public async Task Callback_DialledFromAPhone_IsMarkedLinkedAndClearsTheListOnlyWhenAnswered()
    {
        await using var centre = await StartAsync();
        var gateway = centre.Network.Peer("gateway");
        const string Incident = "<urn:emergency:uid:incidentid:abcdefghij:gw.example>;purpose=emergency-IncidentId";
        var call = await ConnectAsync(centre.Dial(headers: [$"Ng911-Gateway: <{gateway.Uri}>", $"Call-Info: {Incident}"]));
        await call.HangUpAsync();
        var ann = await centre.PhoneAsync("ann");

        await centre.AskAsync(ann, ann.Build("INVITE", $"sip:callback@{At}", [SdpType], Sdp()));
        (await gateway.RequestAsync("INVITE")).Reply(486);
        Assert.Equal(1, await centre.SeeAsync(psap => psap.Callbacks.Entries.Single().Attempts));
        await centre.AskAsync(ann, ann.Build("INVITE", $"sip:2025550101@{At}", [SdpType], Sdp()));
        var (_, callback) = await PickUpAsync(gateway);

        Assert.Equal(("psap-callback", "application/sdp"), (callback["Priority"], callback["Content-Type"]));
        Assert.StartsWith("sip:+12025550101@", callback.Uri);
        Assert.Contains(Incident, callback["Call-Info"]);
        Assert.Empty(await centre.CallbacksAsync());
    }

    [Fact]
    public async Task Invite_WithNoCodecInCommon_IsRefusedAndTheCallerListed()
    {
        await using var centre = await StartAsync();
        var (caller, invite) = centre.Dial(Sdp(9, "18"));

        Assert.Equal(488, (await caller.FinalAsync(invite)).Status);
        Assert.Equal(["+12025550101 failed"], await centre.CallbacksAsync());
        Assert.Equal(0, centre.Psap.Mixer.PortsInUse);
    }

    [Fact]
    public async Task Retention_OldCalls_GoWithTheirRecordingsUnlessACallbackIsOwed()
    {
        await using var centre = await StartAsync("\"RetentionDays\": 30, \"WrapUp\": \"00:00:00\"");
        await (await ConnectAsync(centre.Dial())).HangUpAsync();
        var ann = await centre.PhoneAsync("ann");
        centre.Dial();
        await (await PickUpAsync(ann)).Dialog.HangUpAsync();
        await await centre.SeeAsync(psap => psap.Log.RecordingsClosed());
        var retention = new Retention(
            centre.Part<Platform.Storage.Store>(), centre.Psap.Options, centre.Network.Time, NullLogger<Retention>.Instance);
        async Task<(int Calls, int Files)> SweepAfterAsync(int days)
        {
            await centre.Part<CallHistory>().SelectAsync("1 = 1");
            centre.Network.Time.Advance(TimeSpan.FromDays(days));
            await retention.SweepAsync();
            var calls = await centre.Part<CallHistory>().SelectAsync("1 = 1");
            var files = Directory.GetFiles(centre.Psap.Options.Recordings, "*.wav", SearchOption.AllDirectories);
            return (calls.Count, files.Length);
        }

        Assert.Equal((2, 2), await SweepAfterAsync(29));
        Assert.Equal((1, 1), await SweepAfterAsync(2));
        retention.Dispose();
    }
}
