namespace Ng911.Sip.Tests;

public sealed class TransactionTests : IDisposable
{
    private readonly SimulatedNetwork _network = new();
    private readonly Peer _peer;
    private readonly Recorder _us;

    public TransactionTests() => (_peer, _us) = (_network.Peer("peer"), new Recorder(_network.Stack("127.0.0.1:5060")));

    public void Dispose()
    {
        _network.Advance(70);
        Assert.Equal(0, _us.Stack.TransactionCount);
        _network.Dispose();
    }

    [Theory]
    [InlineData("INVITE", 7)]
    [InlineData("MESSAGE", 11)]
    public void Client_NoAnswer_RetransmitsAsTheRfcCountsAndTimesOutAt32Seconds(string method, int copies)
    {
        var responses = _us.Send(method, _peer.Uri);

        _network.Advance(31.9);
        Assert.Empty(responses);
        _network.Advance(0.1);

        Assert.Equal(copies, _peer.Heard.Count);
        Assert.Equal((408, true), (Assert.Single(responses).Status, responses[0].IsLocal));
    }

    [Fact]
    public async Task InviteClient_Refused_AcksEachCopyAndTellsItsUserOnce()
    {
        var responses = _us.Send("INVITE", _peer.Uri);
        var invite = await _peer.RequestAsync("INVITE");
        invite.Reply(180);
        _network.Advance(100);

        invite.Reply(486);
        invite.Reply(486);
        _network.Settle();

        Assert.Equal([180, 486], responses.Select(response => response.Status));
        Assert.Equal(["INVITE", "ACK", "ACK"], _peer.Heard.Select(message => message.Method));
        Assert.Equal(invite["Via"], _peer.Heard[1]["Via"]);
    }

    [Fact]
    public async Task InviteClient_Accepted_PassesEvery2xxUntilTimerM()
    {
        var responses = _us.Send("INVITE", _peer.Uri);
        var invite = await _peer.RequestAsync("INVITE");

        foreach (var (wait, status) in new[] { (0, 200), (1, 180), (0, 500), (30, 200), (2, 200) })
        {
            _network.Advance(wait);
            invite.Reply(status);
        }

        _network.Settle();
        Assert.Equal([200, 200], responses.Select(response => response.Status));
    }

    [Fact]
    public async Task InviteClient_CancelledBeforeAnyResponse_SendsCancelOnlyAfterOneAndGivesUpWithoutA487()
    {
        var responses = _us.Send("INVITE", _peer.Uri, outgoing => outgoing.Cancel());
        var invite = await _peer.RequestAsync("INVITE");
        _network.Advance(2);
        Assert.DoesNotContain(_peer.Heard, message => message.Method == "CANCEL");

        invite.Reply(100);
        (await _peer.RequestAsync("CANCEL")).Reply(200);
        _network.Advance(32);

        Assert.Equal([100, 408], responses.Select(response => response.Status));
    }

    [Fact]
    public async Task InviteServer_Refusal_IsRepeatedUntilItsAck()
    {
        var invite = _peer.Send(_peer.Build("INVITE", "sip:us@127.0.0.1"), _us.At);
        await _peer.ResponseAsync(invite, 100);
        _us.Stack.Loop.Invoke(() => _us.Requests[0].Respond(486));
        _network.Advance(2);

        _peer.Send(invite.Sibling("ACK", await _peer.FinalAsync(invite)), _us.At);
        _network.Advance(10);

        Assert.Equal([100, 486, 486, 486], _peer.Heard.Select(message => message.Status));
        Assert.Empty(_us.Acks);
    }

    [Theory]
    [InlineData("INVITE", new[] { 100, 200 })]
    [InlineData("MESSAGE", new[] { 200, 200 })]
    public void Server_RequestRepeatedAfterThe200_IsNotANewRequest(string method, int[] statuses)
    {
        var request = _peer.Send(_peer.Build(method, "sip:us@127.0.0.1"), _us.At);
        _network.Settle();
        _us.Stack.Loop.Invoke(() => _us.Requests[0].Respond(200));
        _network.Advance(31);

        _peer.Send(request, _us.At);
        _network.Settle();

        Assert.Single(_us.Requests);
        Assert.Equal(statuses, _peer.Heard.Select(message => message.Status));
    }

    [Theory]
    [InlineData("")]
    [InlineData(";branch=z9hG4bKsame")]
    public async Task Server_BranchMissingOrReused_TellsCallsApartAndStillMatchesCancel(string branch)
    {
        var via = $"Via: SIP/2.0/UDP {_peer.EndPoint}{branch}";
        var invites = Enumerable.Range(0, 2).Select(_ => _peer.Build("INVITE", "sip:us@127.0.0.1", [via])).ToList();
        foreach (var message in invites.Concat(invites).Concat(invites.Select(invite => invite.Sibling("CANCEL"))))
        {
            _peer.Send(message, _us.At);
        }

        Assert.Equal(487, (await _peer.FinalAsync(invites[0])).Status);
        Assert.Equal(487, (await _peer.FinalAsync(invites[1])).Status);
        Assert.Equal(2, _us.Requests.Count);
    }

    [Fact]
    public async Task Server_BehindNatWithRport_IsAnsweredAtItsSourceAndToldIt()
    {
        var request = _peer.Build("CANCEL", "sip:us@127.0.0.1", ["Via: SIP/2.0/UDP 10.0.0.1:9;rport;branch=z9hG4bK1"]);

        var response = await _peer.AskAsync(_us.At, request);

        Assert.Equal(
            (481, $"SIP/2.0/UDP 10.0.0.1:9;rport={_peer.EndPoint.Port};branch=z9hG4bK1;received=127.0.0.1"),
            (response.Status, response["Via"]));
    }

    [Fact]
    public async Task Server_UnreadableRequest_Gets400WithTheReasonAndNoiseGetsNothing()
    {
        _peer.Send(new Wire("GET / HTTP/1.1\r\nHost: a\r\n\r\n"), _us.At);

        var response = await _peer.AskAsync(_us.At, _peer.Build("INVITE", "sip:us@127.0.0.1", ["From: nobody"]));

        Assert.Equal("SIP/2.0 400 Unreadable From header", response.StartLine);
        Assert.Single(_peer.Heard);
    }

    [Fact]
    public void Server_UserThrows_Answers500()
    {
        var broken = new Recorder(_network.Stack("127.0.0.1:5062"), _ => throw new InvalidOperationException("bug"));
        _peer.Send(_peer.Build("MESSAGE", "sip:us@127.0.0.1"), broken.At);

        Assert.Throws<InvalidOperationException>(_network.Settle);
        Assert.Equal(500, Assert.Single(_peer.Heard).Status);
    }
}
