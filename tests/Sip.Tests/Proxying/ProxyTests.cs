namespace Ng911.Sip.Tests;

public sealed class ProxyTests : IDisposable
{
    private readonly SimulatedNetwork _network = new();
    private readonly Peer _caller;
    private readonly Peer _callee;
    private Recorder _proxy;

    public ProxyTests()
    {
        (_caller, _callee) = (_network.Peer("caller"), _network.Peer("callee"));
        _proxy = Start(_network, "127.0.0.1:5060", _callee.Uri);
    }

    public void Dispose() => _network.Dispose();

    /// <summary>A proxy that sends every new request to one next hop.</summary>
    internal static Recorder Start(SimulatedNetwork network, string at, string nextHop, SipStackOptions? options = null)
    {
        var stack = network.Stack(at, options);
        var proxy = new Proxy(stack, [1, 2, 3]);
        return new Recorder(stack, async transaction =>
        {
            if (transaction.Request.IsInDialog)
            {
                if (!proxy.TryRelayInDialog(transaction))
                {
                    Proxy.Decline(transaction, "No");
                }
            }
            else if (proxy.Begin(transaction) is { } relay
                && await relay.RouteViaAsync(transaction.Request, SipUri.Parse(nextHop)) is { IsSuccess: false } failure)
            {
                relay.Fail(failure);
            }
        })
        { OnAck = proxy.RelayAck };
    }

    [Fact]
    public async Task Forward_Invite_AddsItsOwnHeadersAndKeepsTheRest()
    {
        var invite = _caller.Build(
            "INVITE", "urn:service:sos", ["x-odd  :  \u00ff,\r\n folded", "Route: <sip:192.0.2.66;lr>"], "\0\u00fe");
        _caller.Send(invite, _proxy.At);

        var got = await _callee.RequestAsync("INVITE");

        Assert.Equal(
            ("urn:service:sos", "69", $"<{_callee.Uri};lr>", "\0\u00fe"), (got.Uri, got["Max-Forwards"], got["Route"], got.Body));
        Assert.Equal(2, got.All("Via").Count);
        Assert.StartsWith("<sip:127.0.0.1:5060;lr;", got["Record-Route"]);
        Assert.Contains("\r\nx-odd  :  \u00ff,\r\n folded\r\n", got.Text);
    }

    [Fact]
    public async Task Dialog_AfterARestart_StillPassesBothWays()
    {
        var (upstream, downstream) = await ConnectAsync();
        _proxy.Stack.Dispose();
        _proxy = Start(_network, "127.0.0.1:5060", _callee.Uri);

        upstream.Send("ACK");
        Assert.Equal("", (await _callee.RequestAsync("ACK"))["Route"]);
        var bye = downstream.Send("BYE");
        await upstream.ExpectByeAsync();

        Assert.Equal(200, (await _callee.FinalAsync(bye)).Status);
    }

    [Fact]
    public async Task Ack_Repeated_IsForwardedAsTheSameMessageAndAnotherAckIsNot()
    {
        var (upstream, _) = await ConnectAsync();
        var ack = upstream.Send("ACK");
        var first = await _callee.RequestAsync("ACK");

        _caller.Send(ack, _proxy.At);
        _network.Settle();
        upstream.Send("ACK");
        _network.Settle();

        var acks = _callee.Heard.Where(message => message.Method == "ACK").ToList();
        Assert.Equal(3, acks.Count);
        Assert.Equal(first.Text, acks[1].Text);
        Assert.NotEqual(first.All("Via")[0], acks[2].All("Via")[0]);
    }

    [Fact]
    public async Task Dialog_CallerIgnoresRecordRoute_StillReachesTheCallee()
    {
        var invite = _caller.Send(_caller.Build("INVITE", "sip:911@127.0.0.1:5060"), _proxy.At);
        (await _callee.RequestAsync("INVITE")).Reply(200, [_callee.Contact]);
        var answer = await _caller.FinalAsync(invite);

        string[] headers = [$"From: {answer["From"]}", $"To: {answer["To"]}", $"Call-ID: {answer.CallId}", "CSeq: 2 BYE"];
        _caller.Send(_caller.Build("BYE", invite.Uri, headers), _proxy.At);

        Assert.Equal(_callee.Uri, (await _callee.RequestAsync("BYE")).Uri);
    }

    [Fact]
    public async Task Dialog_RouteBorrowedFromAnotherCall_IsNotRelayed()
    {
        await ConnectAsync();
        var forged = _caller.Build(
            "INVITE", _callee.Uri, [$"To: <{_callee.Uri}>;tag=x", $"Route: {_callee.Heard[0]["Record-Route"]}"]);

        Assert.Equal(481, (await _caller.AskAsync(_proxy.At, forged)).Status);
        Assert.Single(_callee.Heard);
    }

    [Fact]
    public async Task Cancel_CrossedByThe200_LetsThe200Through()
    {
        var invite = _caller.Send(_caller.Build("INVITE", "urn:service:sos"), _proxy.At);
        var got = await _callee.RequestAsync("INVITE");
        got.Reply(180);

        Assert.Equal(200, (await _caller.AskAsync(_proxy.At, invite.Sibling("CANCEL"))).Status);
        (await _callee.RequestAsync("CANCEL")).Reply(200);
        got.Reply(200, [_callee.Contact]);

        Assert.Equal(200, (await _caller.FinalAsync(invite)).Status);
    }

    [Fact]
    public async Task Forward_RingingForEver_IsCancelledByTimerC()
    {
        _caller.Send(_caller.Build("INVITE", "urn:service:sos"), _proxy.At);
        (await _callee.RequestAsync("INVITE")).Reply(180);

        _network.Advance(181);
        Assert.Null(_callee.Take(message => message.Method == "CANCEL"));
        _network.Advance(20);

        await _callee.RequestAsync("CANCEL");
    }

    [Theory]
    [InlineData(503, 500)]
    [InlineData(603, 603)]
    public async Task Forward_Refused_PassesTheRefusalUpExceptThat503Becomes500(int refusal, int relayed)
    {
        var invite = _caller.Send(_caller.Build("INVITE", "urn:service:sos"), _proxy.At);

        (await _callee.RequestAsync("INVITE")).Reply(refusal);

        var response = await _caller.FinalAsync(invite);
        Assert.Equal((relayed, 1), (response.Status, response.All("Via").Count));
    }

    [Fact]
    public async Task Begin_NoHopsLeft_IsRefused()
    {
        var invite = _caller.Build("INVITE", "urn:service:sos", ["Max-Forwards: 0"]);

        Assert.Equal(483, (await _caller.AskAsync(_proxy.At, invite)).Status);
    }

    [Fact]
    public async Task Begin_UnknownProxyRequire_IsPassedOn()
    {
        _caller.Send(_caller.Build("INVITE", "urn:service:sos", ["Proxy-Require: sec-agree"]), _proxy.At);

        Assert.Equal("sec-agree", (await _callee.RequestAsync("INVITE"))["Proxy-Require"]);
    }

    private async Task<(PeerDialog Upstream, PeerDialog Downstream)> ConnectAsync()
    {
        var invite = _caller.Send(_caller.Build("INVITE", "urn:service:sos"), _proxy.At);
        var got = await _callee.RequestAsync("INVITE");
        got.Reply(200, [_callee.Contact]);
        return (new PeerDialog(_caller, await _caller.FinalAsync(invite)), new PeerDialog(_callee, got));
    }
}
