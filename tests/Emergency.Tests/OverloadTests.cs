using Ng911.Sip;

namespace Ng911.Emergency.Tests;

public class OverloadTests
{
    [Fact]
    public async Task Flood_PastTheRate_IsShedWhileAnotherSourceACallInProgressAndProbesAreServed()
    {
        using var router = new SimulatedRouter(new SipStackOptions { MostRequestsPerSecond = 20 });
        var (flooder, modest) = (router.Caller, router.Network.Peer("modest", "127.0.0.2"));
        router.Default.Intercept = message => message.Method != "ACK" && message.Reply(200, [router.Default.Contact]) is not null;
        var inProgress = new PeerDialog(flooder, await flooder.FinalAsync(router.Dial()));

        var flood = await Task.WhenAll(Enumerable.Range(0, 60).Select(_ => flooder.FinalAsync(router.Dial())));

        Assert.Equal(41, flood.Count(response => response.Status == 503 && response["Retry-After"] == "1"));
        Assert.Equal(200, (await modest.FinalAsync(router.Dial(modest))).Status);
        Assert.Equal(200, (await flooder.AskAsync(SimulatedRouter.At, flooder.Build("OPTIONS", "sip:127.0.0.1"))).Status);
        await inProgress.HangUpAsync();
        router.Network.Advance(1);
        Assert.Equal(200, (await flooder.FinalAsync(router.Dial())).Status);
    }

    [Fact]
    public async Task Flood_ThatKeepsTheBacklogUp_NeverShedsAModestSource()
    {
        using var router = new SimulatedRouter();
        var modest = router.Network.Peer("modest", "127.0.0.2");
        router.Default.Intercept = message => message.Reply(200, [router.Default.Contact]) is not null;
        router.Network.IsBacklogged = true;

        for (var second = 0; second < 16; second++)
        {
            for (var call = 0; call < 15; call++)
            {
                router.Dial();
            }

            Assert.Equal(200, (await modest.FinalAsync(router.Dial(modest))).Status);
            router.Network.Advance(1);
        }

        Assert.Equal(6 * 15, router.Stack.ShedCount);
    }

    [Fact]
    public async Task Backlog_IsToleratedForAMomentAndThenShed()
    {
        using var router = new SimulatedRouter();
        router.Default.Intercept = message => message.Reply(200, [router.Default.Contact]) is not null;
        async Task<int> StatusAsync() => (await router.Caller.FinalAsync(router.Dial())).Status;

        router.Network.IsBacklogged = true;
        var atFirst = await StatusAsync();
        router.Network.Advance(2.1);
        var whileCold = await StatusAsync();
        router.Network.Advance(8);
        var later = await StatusAsync();
        router.Network.IsBacklogged = false;

        Assert.Equal((200, 200, 503, 200), (atFirst, whileCold, later, await StatusAsync()));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(31.5)]
    public async Task Refusal_IsRepeatedOnlyForACopyOfTheRequestWhichIsNotThenAdmitted(double later)
    {
        using var router = new SimulatedRouter(new SipStackOptions { MostRequestsPerSecond = 1 });
        router.Default.Intercept = message => message.Method != "ACK" && message.Reply(200, [router.Default.Contact]) is not null;
        await router.Caller.FinalAsync(router.Dial());
        await router.Caller.FinalAsync(router.Dial());
        router.Network.Advance(20);
        await router.Caller.FinalAsync(router.Dial());
        var invite = router.Dial();
        var refusal = await router.Caller.FinalAsync(invite);

        router.Network.Advance(later);
        router.Caller.Send(invite, SimulatedRouter.At);
        router.Network.Settle();

        Assert.Equal(
            [refusal.Text, refusal.Text],
            router.Caller.Heard.Where(heard => heard.CallId == invite.CallId).Select(heard => heard.Text));
    }
}
