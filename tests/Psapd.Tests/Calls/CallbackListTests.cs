using Ng911.Platform.Storage;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Records;
using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Support.Bodies;

namespace Ng911.Psapd.Tests;

public class CallbackListTests
{
    [Fact]
    public async Task Caller_AbandonsAgain_KeepsTheirPlaceAheadOfLaterCallers()
    {
        await using var centre = await StartAsync();
        var (first, invite) = centre.Dial();
        await AbandonAsync(centre, (first, invite));
        await AbandonAsync(centre, centre.Dial());

        await AbandonAsync(centre, (first, first.Send(first.Sos(Seattle), At)));

        Assert.Equal(["+12025550101 abandoned", "+12025550102 abandoned"], await centre.CallbacksAsync());
    }

    [Fact]
    public async Task AnonymousCallers_AreListedEachByThemselves()
    {
        await using var centre = await StartAsync();
        var anonymous = centre.Network.Peer("anonymous");

        await AbandonAsync(centre, (anonymous, anonymous.Send(anonymous.Sos(Rochester), At)));
        await AbandonAsync(centre, (anonymous, anonymous.Send(anonymous.Sos(Seattle), At)));

        Assert.Equal([" abandoned", " abandoned"], await centre.CallbacksAsync());
    }

    [Fact]
    public async Task Caller_StruckOff_StaysOffAfterARestart()
    {
        await using var centre = await StartAsync();
        await AbandonAsync(centre, centre.Dial());
        await AbandonAsync(centre, centre.Dial());

        Assert.True(await centre.SeeAsync(psap => psap.Callbacks.Remove(psap.Callbacks.Entries.First().Call.Id)));

        await centre.Part<WriteQueue>().FlushAsync();
        var restarted = new CallbackList(
            centre.Part<Store>(), centre.Part<WriteQueue>(), centre.Part<CallHistory>(), centre.Network.Time);
        await restarted.RestoreAsync();
        Assert.Equal("+12025550102", Assert.Single(restarted.Entries).Call.CallerKey);
    }

    private static async Task AbandonAsync(SimulatedCentre centre, (Peer Caller, Wire Invite) call)
    {
        await (await ConnectAsync(call)).HangUpAsync();
        centre.Network.Advance(1);
    }
}
