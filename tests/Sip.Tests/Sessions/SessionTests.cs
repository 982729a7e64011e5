using static Ng911.Support.Bodies;

namespace Ng911.Sip.Tests;

public sealed class SessionTests : IDisposable
{
    private readonly SimulatedNetwork _network = new();
    private readonly Peer _peer;
    private readonly Phone _us;

    public SessionTests() => (_peer, _us) = (_network.Peer("peer"), new Phone(_network, "127.0.0.1:5060"));

    public void Dispose() => _network.Dispose();

    [Fact]
    public void Calls_ThroughTwoProxiesWithAFifthOfDatagramsLost_AllCompleteAndLeaveNothingBehind()
    {
        var random = new Random(911);
        var callee = new Phone(_network, "127.0.0.1:5080");
        var esrp = ProxyTests.Start(_network, "127.0.0.1:5070", "sip:psap@127.0.0.1:5080");
        var gateway = ProxyTests.Start(_network, "127.0.0.1:5062", "sip:esrp@127.0.0.1:5070");
        _network.IsLost = () => random.NextDouble() < 0.2;

        var calls = Enumerable.Range(0, 100).Select(_ => _us.Call("sip:911@127.0.0.1:5062")).ToList();
        _network.Advance(31);
        Assert.All(calls, call => Assert.True(call is { IsEstablished: true, IsEnded: false }));
        foreach (var call in calls)
        {
            _us.Host.Stack.Loop.Run(() => call.HangUp());
        }

        _network.Advance(100);

        Assert.Equal(Enumerable.Repeat(SessionEndCause.RemoteBye, 100), callee.Ends);
        Assert.All(new[] { _us.Host, gateway, esrp, callee.Host }, host => Assert.Equal(0, host.Stack.TransactionCount));
        Assert.Equal((0, 0), (_us.Agent.SessionCount, callee.Agent.SessionCount));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Incoming_AckNeverComes_RepeatsThe200AndHangsUpUnlessMediaFlows(bool isAlive)
    {
        await InviteAsync([SdpType], Sdp(), acknowledge: false);
        _us.Sessions[0].IsAlive = () => isAlive;

        _network.Advance(32);

        Assert.Equal(11, _peer.Heard.Count(message => message.Status == 200));
        Assert.Equal(!isAlive, _peer.Heard.Any(message => message.Method == "BYE"));
    }

    [Fact]
    public void Incoming_RingingForTenMinutes_IsNotCancelledByAProxy()
    {
        ProxyTests.Start(_network, "127.0.0.1:5070", "sip:psap@127.0.0.1:5060");
        _us.Invited = session => session.Ring();
        var call = new Phone(_network, "127.0.0.1:5080").Call("sip:911@127.0.0.1:5070");

        _network.Advance(600);

        Assert.False(call.IsEnded);
    }

    [Fact]
    public async Task Incoming_HungUpBeforeTheAck_SendsByeOnlyAfterIt()
    {
        var (dialog, _) = await InviteAsync([SdpType], Sdp(), acknowledge: false);
        _us.Host.Stack.Loop.Invoke(_us.Sessions[0].HangUp);
        _network.Advance(1);
        Assert.Null(_peer.Take(message => message.Method == "BYE"));

        dialog.Send("ACK");

        await dialog.ExpectByeAsync();
    }

    [Theory]
    [InlineData("")]
    [InlineData("v=0\r\nm=garbled")]
    public async Task Incoming_NoReadableOffer_OffersInThe200AndTakesTheAnswerFromTheAck(string body)
    {
        var (dialog, answer) = await InviteAsync([SdpType], body, acknowledge: false);

        dialog.Send("ACK", [SdpType], Sdp(4444));
        _network.Settle();

        Assert.Contains("m=audio 4000", answer.Body);
        Assert.Equal(4444, _us.Sessions[0].Media.Streams[0].Remote.Port);
    }

    [Theory]
    [InlineData("Require: magic", "0", 420)]
    [InlineData("Subject: G.729 only", "18", 488)]
    public async Task Incoming_CannotBeTaken_IsRefused(string header, string formats, int status)
    {
        var invite = _peer.Build("INVITE", "sip:us@127.0.0.1", [SdpType, header], Sdp(2, formats));

        Assert.Equal(status, (await _peer.AskAsync(_us.Host.At, invite)).Status);
    }

    [Theory]
    [InlineData("INVITE")]
    [InlineData("UPDATE")]
    public async Task Renegotiation_NewAddress_IsTakenAndABadOfferChangesNothing(string method)
    {
        var (dialog, _) = await InviteAsync([SdpType], Sdp(2));

        Assert.Contains("a=recvonly", (await dialog.AskAsync(method, [SdpType], Sdp(4, "0", "a=sendonly"))).Body);
        Assert.Equal(488, (await dialog.AskAsync(method, [SdpType], Sdp(6, "18"))).Status);

        Assert.Equal((4, false), (_us.Sessions[0].Media.Streams[0].Remote.Port, _us.Sessions[0].IsEnded));
    }

    [Fact]
    public async Task Reoffer_CrossesThePeersOwn_Answers491AndTriesAgainAfterTheirs()
    {
        var (dialog, _) = await InviteAsync([SdpType], Sdp());
        _us.Host.Stack.Loop.Invoke(_us.Sessions[0].Reoffer);
        var ours = await _peer.RequestAsync("INVITE");

        Assert.Equal(491, (await dialog.AskAsync("INVITE", [SdpType], Sdp())).Status);
        ours.Reply(491);
        _network.Advance(2);

        Assert.NotEqual(ours["CSeq"], (await _peer.RequestAsync("INVITE"))["CSeq"]);
    }

    [Fact]
    public async Task Incoming_Requires100rel_RepeatsThe180UntilItsPrack()
    {
        _us.Invited = session => session.Ring();
        var invite = _peer.Send(_peer.Build("INVITE", "sip:us@127.0.0.1", [SdpType, "Require: 100rel"], Sdp()), _us.Host.At);
        var ringing = await _peer.ResponseAsync(invite, 180);
        _network.Advance(2);

        var dialog = new PeerDialog(_peer, ringing);
        Assert.Equal(481, (await dialog.AskAsync("PRACK", ["RAck: 0 1 INVITE"])).Status);
        Assert.Equal(200, (await dialog.AskAsync("PRACK", [$"RAck: {ringing["RSeq"]} 1 INVITE"])).Status);
        _network.Advance(20);

        Assert.Equal(3, _peer.Heard.Count(message => message.Status == 180));
    }

    [Fact]
    public async Task Outgoing_AnswerRepeated_GetsTheSameAckAndAnotherForkGetsItsOwn()
    {
        _us.Call(_peer.Uri);
        var invite = await _peer.RequestAsync("INVITE");

        foreach (var tag in (string[])["first", "first", "second"])
        {
            invite.Reply(200, [_peer.Contact, SdpType], Sdp(), tag: tag);
            _network.Settle();
        }

        var acks = _peer.Heard.Where(message => message.Method == "ACK").ToList();
        Assert.Equal(3, acks.Count);
        Assert.Equal(acks[0].Text, acks[1].Text);
        Assert.Equal(3, new[] { invite["Via"], acks[0]["Via"], acks[2]["Via"] }.Distinct().Count());
    }

    [Fact]
    public async Task Outgoing_ReliableProgressWithTheAnswer_IsPrackedOnceAndUsed()
    {
        var session = _us.Call(_peer.Uri);
        var invite = await _peer.RequestAsync("INVITE");

        invite.Reply(183, [_peer.Contact, "Require: 100rel", "RSeq: 5", SdpType], Sdp(4444));
        invite.Reply(183, [_peer.Contact, "Require: 100rel", "RSeq: 5", SdpType], Sdp(4444));
        invite.Reply(200, [_peer.Contact]);
        await _peer.RequestAsync("ACK");

        Assert.Equal("5 1 INVITE", Assert.Single(_peer.Heard, message => message.Method == "PRACK")["RAck"]);
        Assert.Equal(4444, session.Media.Streams[0].Remote.Port);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Outgoing_UnwantedAnswerAfterCancelOrFromASecondFork_GetsAckAndBye(bool isCancelled)
    {
        var session = _us.Call(_peer.Uri);
        var invite = await _peer.RequestAsync("INVITE");
        if (isCancelled)
        {
            _us.Host.Stack.Loop.Invoke(session.HangUp);
        }
        else
        {
            invite.Reply(200, [_peer.Contact, SdpType], Sdp(), tag: "first");
        }

        invite.Reply(200, [_peer.Contact, SdpType], Sdp(), tag: "late");

        Assert.EndsWith("tag=late", (await _peer.RequestAsync("BYE"))["To"]);
        Assert.Contains(
            _peer.Heard, message => message.Method == "ACK" && message["To"].EndsWith("late", StringComparison.Ordinal));
        Assert.Equal(isCancelled, session.IsEnded);
    }

    [Theory]
    [InlineData("Allow: UPDATE", "UPDATE")]
    [InlineData("Allow: BYE", "INVITE")]
    public async Task SessionTimer_WeAreTheRefresher_RefreshesAtHalfTimeAgainAndAgain(string allow, string method)
    {
        var (_, answer) = await InviteAsync([SdpType, allow, "Supported: timer", "Session-Expires: 90;refresher=uas"], Sdp());
        Assert.Equal("90;refresher=uas", answer["Session-Expires"]);

        for (var round = 0; round < 2; round++)
        {
            _network.Advance(44.9);
            Assert.Null(_peer.Take(message => message.Method == method));
            _network.Advance(0.1);
            (await _peer.RequestAsync(method)).Reply(200, [_peer.Contact, SdpType], Sdp());
        }
    }

    [Fact]
    public async Task SessionTimer_PeerStopsRefreshing_EndsTheSession()
    {
        var (dialog, _) = await InviteAsync([SdpType, "Supported: timer", "x: 90"], Sdp());
        _network.Advance(45);
        await dialog.AskAsync("UPDATE", ["Supported: timer", "Session-Expires: 90;refresher=uac"]);
        _network.Advance(59);
        Assert.Empty(_us.Ends);

        _network.Advance(1);

        await dialog.ExpectByeAsync();
        Assert.Equal([SessionEndCause.Lost], _us.Ends);
    }

    [Theory]
    [InlineData(503, "Retry-After: 1", "UPDATE", "90")]
    [InlineData(422, "Min-SE: 600", "UPDATE", "600")]
    [InlineData(501, "Allow: INVITE", "INVITE", "90")]
    public async Task SessionTimer_RefreshIsRefused_IsTriedAgainInTime(int status, string header, string method, string seconds)
    {
        await InviteAsync([SdpType, "Allow: UPDATE", "Supported: timer", "Session-Expires: 90;refresher=uas"], Sdp());
        _network.Advance(45);
        (await _peer.RequestAsync("UPDATE")).Reply(status, [header]);

        _network.Advance(23);

        var again = await _peer.RequestAsync(method);
        Assert.Equal(($"{seconds};refresher=uac", status == 422 ? seconds : ""), (again["Session-Expires"], again["Min-SE"]));
    }

    [Fact]
    public async Task Incoming_WithACarriersLeftoverSecAgree_IsAnswered() =>
        Assert.Equal(200, (await InviteAsync([SdpType, "Require: sec-agree"], Sdp())).Answer.Status);

    [Fact]
    public async Task Incoming_RouteWithMaddr_SendsItsByeToThatAddress()
    {
        var sbc = _network.Peer("sbc", "127.0.0.9");
        var route = $"Record-Route: <sip:carrier.invalid:{sbc.EndPoint.Port};maddr=127.0.0.9;lr>";
        await InviteAsync([SdpType, route], Sdp(), acknowledge: false);

        _network.Advance(32);

        Assert.Equal(_peer.Uri, (await sbc.RequestAsync("BYE")).Uri);
    }

    [Fact]
    public async Task Reinvite_WithNoOffer_IsOfferedCodecsBeyondTheOneInUse()
    {
        var (dialog, answer) = await InviteAsync([SdpType], Sdp(formats: "8"));

        var offer = await dialog.AskAsync("INVITE");

        Assert.Equal(("8", "8 0"), (answer.Find("RTP/AVP ([0-9 ]+)"), offer.Find("RTP/AVP ([0-9 ]+)")));
    }

    [Fact]
    public async Task Reinvite_AnsweredFromANewContact_IsAcknowledgedThere()
    {
        var moved = _network.Peer("moved");
        await InviteAsync([SdpType], Sdp());
        _us.Host.Stack.Loop.Run(_us.Sessions[0].Reoffer);

        (await _peer.RequestAsync("INVITE")).Reply(200, [moved.Contact, SdpType], Sdp());

        Assert.Equal(moved.Uri, (await moved.RequestAsync("ACK")).Uri);
    }

    [Fact]
    public async Task Update_FromAPhoneBehindAnotherNatThanBefore_SendsOurByeThere()
    {
        static string[] Hidden(string address) =>
            [$"Via: SIP/2.0/UDP {address};branch=z9hG4bK{Peer.Token()};rport", $"Contact: <sip:peer@{address}>"];
        var moved = _network.Peer("peer", "127.0.0.2");
        var (_, answer) = await InviteAsync([SdpType, .. Hidden("192.168.1.5:5060")], Sdp());

        Assert.Equal(200, (await new PeerDialog(moved, answer).AskAsync("UPDATE", Hidden("10.0.0.7:5060"))).Status);
        _us.Host.Stack.Loop.Run(_us.Sessions[0].HangUp);

        Assert.Equal("sip:peer@10.0.0.7:5060", (await moved.RequestAsync("BYE")).Uri);
    }

    [Fact]
    public async Task Outgoing_UpdateAfterAReliableEarlyAnswer_MovesTheMediaForGood()
    {
        var call = _us.Call(_peer.Uri);
        var invite = await _peer.RequestAsync("INVITE");
        invite.Reply(183, [_peer.Contact, SdpType, "Require: 100rel", "RSeq: 1"], Sdp(4000));
        (await _peer.RequestAsync("PRACK")).Reply(200);

        Assert.Equal(200, (await new PeerDialog(_peer, invite).AskAsync("UPDATE", [SdpType], Sdp(5000))).Status);
        invite.Reply(200, [_peer.Contact, SdpType], Sdp(4000));

        await _peer.RequestAsync("ACK");
        Assert.Equal((true, 5000), (call.IsEstablished, call.Media.Streams[0].Remote.Port));
    }

    private async Task<(PeerDialog Dialog, Wire Answer)> InviteAsync(string[] headers, string body, bool acknowledge = true)
    {
        var answer = await _peer.AskAsync(_us.Host.At, _peer.Build("INVITE", "sip:us@127.0.0.1", headers, body));
        var dialog = new PeerDialog(_peer, answer);
        if (acknowledge)
        {
            dialog.Send("ACK");
            _network.Settle();
        }

        return (dialog, answer);
    }
}
