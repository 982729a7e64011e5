using System.Net;

namespace Ng911.Sip.Tests;

/// <summary>Which requests our Record-Route admits, from whom, and for how long. Only the caller's address is a trunk's.</summary>
public sealed class DialogRouteTests : IDisposable
{
    private static readonly IPEndPoint At = IPEndPoint.Parse("127.0.0.1:5060");

    private readonly SimulatedNetwork _network = new();
    private readonly Peer _caller;
    private readonly Peer _callee;
    private readonly Peer _stranger;
    private readonly Peer _victim;
    private SipStack _stack;

    public DialogRouteTests()
    {
        (_caller, _callee) = (_network.Peer("caller", "127.0.0.2"), _network.Peer("callee", "127.0.0.3"));
        (_stranger, _victim) = (_network.Peer("stranger", "127.0.0.66"), _network.Peer("victim", "127.0.0.77"));
        _stack = Start();
    }

    public void Dispose() => _network.Dispose();

    [Theory]
    [InlineData("MESSAGE")]
    [InlineData("INVITE")]
    [InlineData("BYE")]
    public async Task Route_OfAnEndedCall_OpensNothingEvenToItsOwnCaller(string method)
    {
        var (upstream, downstream, _) = await ConnectAsync();
        var bye = upstream.Send("BYE");
        await downstream.ExpectByeAsync();
        await _caller.FinalAsync(bye);
        var heard = _callee.Heard.Count;

        Assert.Equal(481, (await upstream.AskAsync(method)).Status);
        Assert.Equal(heard, _callee.Heard.Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Route_OfALiveCall_IsOfNoUseToAStranger(bool afterARestart)
    {
        var (_, _, answer) = await ConnectAsync();
        RestartIf(afterARestart);

        Assert.Equal(481, (await new PeerDialog(_stranger, answer).AskAsync("BYE")).Status);
        Assert.DoesNotContain(_callee.Heard, message => message.Method == "BYE");
    }

    [Theory]
    [InlineData(false, "{0}", null)]
    [InlineData(true, "{0}", null)]
    [InlineData(false, "{1}", "Route: <{0};lr>")]
    [InlineData(true, "{1}", "Route: <{0};lr>")]
    [InlineData(false, "{1};maddr=127.0.0.77", null)]
    [InlineData(true, "{1};maddr=127.0.0.77", null)]
    public async Task Request_AimedAtAThirdAddress_GoesOnlyToTheDialogsOtherSide(bool afterARestart, string target, string? route)
    {
        var (_, _, answer) = await ConnectAsync();
        RestartIf(afterARestart);
        string Fill(string text) => text.Replace("{0}", _victim.Uri).Replace("{1}", _callee.Uri);

        string[] routes = route is null ? [] : [Fill(route)];
        _caller.Send(_caller.Build("INFO", Fill(target), [.. HeadersOf(answer, "INFO"), .. routes]), At);

        await _callee.RequestAsync("INFO");
        Assert.Empty(_victim.Heard);
    }

    [Fact]
    public async Task Route_WithAnotherTag_IsNotRelayed()
    {
        var (_, _, answer) = await ConnectAsync();

        foreach (var name in new[] { "From", "To" })
        {
            var headers = HeadersOf(answer, "INFO").Select(header => header.StartsWith(name) ? header + "x" : header);
            Assert.Equal(481, (await _caller.AskAsync(At, _caller.Build("INFO", _callee.Uri, [.. headers]))).Status);
        }
    }

    [Theory]
    [InlineData(23, true, true)]
    [InlineData(25, true, false)]
    [InlineData(25, false, true)]
    public async Task Route_ADayOld_WorksOnlyWhileItsCallIsRemembered(int hours, bool afterARestart, bool isRelayed)
    {
        var (upstream, _, _) = await ConnectAsync();
        _network.Time.Advance(TimeSpan.FromHours(hours));
        RestartIf(afterARestart);

        upstream.Send("BYE");
        _network.Settle();

        Assert.Equal(isRelayed, _callee.Heard.Any(message => message.Method == "BYE"));
    }

    [Fact]
    public async Task Route_SeenByAHopThatRefusedTheCall_IsOfNoUseToIt()
    {
        var invite = _caller.Send(_caller.Build("INVITE", "urn:service:sos"), At);
        var got = await _callee.RequestAsync("INVITE");
        got.Reply(486);
        await _caller.FinalAsync(invite);

        Assert.Equal(481, (await new PeerDialog(_callee, got).AskAsync("INFO")).Status);
    }

    [Fact]
    public async Task Bye_Challenged_CanBeSentAgain()
    {
        var (upstream, downstream, _) = await ConnectAsync();
        var first = upstream.Send("BYE");
        (await _callee.RequestAsync("BYE")).Reply(401);
        await _caller.FinalAsync(first);

        var second = upstream.Send("BYE");
        await downstream.ExpectByeAsync();

        Assert.Equal(200, (await _caller.FinalAsync(second)).Status);
    }

    [Fact]
    public async Task Bye_FromAStrictRouter_ReachesTheTargetInItsLastRoute()
    {
        var (_, _, answer) = await ConnectAsync();
        string[] headers = [.. HeadersOf(answer, "BYE").Skip(1), $"Route: <{_callee.Uri}>"];

        _caller.Send(_caller.Build("BYE", answer["Record-Route"].Trim('<', '>'), headers), At);

        var bye = await _callee.RequestAsync("BYE");
        Assert.Equal((_callee.Uri, ""), (bye.Uri, bye["Route"]));
    }

    [Fact]
    public async Task Bye_TowardAStrictRouter_NamesItInTheRequestLineAndTheTargetLast()
    {
        var router = $"sip:{_caller.EndPoint}";
        var (_, downstream, _) = await ConnectAsync($"Record-Route: <{router}>", "Contact: <sip:phone@192.0.2.5>");

        downstream.Send("BYE");

        var bye = await _caller.RequestAsync("BYE");
        Assert.Equal((router, "<sip:phone@192.0.2.5>"), (bye.Uri, bye["Route"]));
    }

    [Theory]
    [InlineData(false, "Contact: <sip:pbx@192.168.1.9:5060>")]
    [InlineData(true, "Contact: <sip:pbx@192.168.1.9:5060>")]
    [InlineData(false, "Record-Route: <sip:192.168.1.9;lr>")]
    [InlineData(true, "Contact: <sip:pbx@k3x9.invalid>")]
    public async Task Bye_TowardATrunkBehindNat_GoesToWhereItsCallCameFrom(bool afterARestart, string wayBack)
    {
        var (upstream, downstream, _) = await ConnectAsync("Via: SIP/2.0/UDP 192.168.1.9:5060;branch=z9hG4bKnat;rport", wayBack);
        RestartIf(afterARestart);

        var bye = downstream.Send("BYE");
        await upstream.ExpectByeAsync();

        Assert.Equal(200, (await _callee.FinalAsync(bye)).Status);
    }

    [Fact]
    public async Task Bye_TowardAContactThatIsSilent_IsSentToWhereTheCallCameFrom()
    {
        var (upstream, downstream, _) = await ConnectAsync("Contact: <sip:pbx@127.0.0.50:5060>");

        var bye = downstream.Send("BYE");
        _network.Advance(4);
        await upstream.ExpectByeAsync();

        Assert.Equal(200, (await _callee.FinalAsync(bye)).Status);
    }

    private static string[] HeadersOf(Wire answer, string method) =>
    [
        $"Route: {answer["Record-Route"]}", $"From: {answer["From"]}", $"To: {answer["To"]}", $"Call-ID: {answer.CallId}",
        $"CSeq: 2 {method}",
    ];

    private void RestartIf(bool isWanted)
    {
        if (isWanted)
        {
            _stack.Dispose();
            _stack = Start();
        }
    }

    private SipStack Start() =>
        ProxyTests.Start(_network, $"{At}", _callee.Uri, new() { Trusted = [IPNetwork.Parse("127.0.0.2/32")] }).Stack;

    private async Task<(PeerDialog Upstream, PeerDialog Downstream, Wire Answer)> ConnectAsync(params string[] headers)
    {
        var invite = _caller.Send(_caller.Build("INVITE", "urn:service:sos", headers), At);
        var got = await _callee.RequestAsync("INVITE");
        got.Reply(200, [_callee.Contact]);
        var answer = await _caller.FinalAsync(invite);
        return (new PeerDialog(_caller, answer), new PeerDialog(_callee, got), answer);
    }
}
