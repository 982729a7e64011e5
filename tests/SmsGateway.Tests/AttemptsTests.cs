using System.Collections.Concurrent;
using Microsoft.Extensions.Time.Testing;
using Ng911.Emergency;
using Ng911.Sip;
using Ng911.SmsGateway.Delivery;

namespace Ng911.SmsGateway.Tests;

public class AttemptsTests
{
    private static readonly SipUri Fallback = SipUri.Parse("sip:default@127.0.0.1");
    private static readonly RoutingDecision Mapped = new(SipUri.Parse("sip:esrp@127.0.0.1"), RouteBasis.Mapped, "");

    private readonly FakeTimeProvider _time = new();
    private readonly ConcurrentQueue<SipUri> _tried = [];

    [Fact]
    public async Task Run_AHopThatKeepsRefusing_TriesAgainWithinFiveSecondsEachTime()
    {
        var run = Start(_ => Answer(_tried.Count < 30 ? 503 : 202), Mapped.NextHop);
        for (var tries = 1; tries < 30; tries++)
        {
            await Eventually.True(() => _tried.Count == tries);
            _time.Advance(TimeSpan.FromSeconds(5));
        }

        Assert.Equal(Mapped, await run.WaitAsync(Eventually.Limit));
    }

    [Fact]
    public async Task Run_ASilentHop_DivertsWithoutWaitingForItsTransaction()
    {
        var run = Start(route => route == Mapped ? new TaskCompletionSource<SipResponse>().Task : Answer(200), Fallback);
        Assert.Equal([Mapped.NextHop], _tried);

        _time.Advance(Attempts.DiversionDelay);
        Assert.Equal(RouteBasis.Diverted, (await run.WaitAsync(Eventually.Limit)).Basis);
        Assert.Equal([Mapped.NextHop, Fallback], _tried);
    }

    private static Task<SipResponse> Answer(int status) =>
        Task.FromResult(SipRequest.Create("MESSAGE", Fallback, new NameAddress(Fallback)).CreateResponse(status));

    private Task<RoutingDecision> Start(Func<RoutingDecision, Task<SipResponse>> answer, SipUri defaultRoute)
    {
        Task<SipResponse> SendAsync(RoutingDecision route)
        {
            _tried.Enqueue(route.NextHop);
            return answer(route);
        }

        return new Attempts(SendAsync, _time).RunAsync(Mapped, defaultRoute, CancellationToken.None);
    }
}
