using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency.Tests;

public sealed class FailoverTests : IDisposable
{
    private readonly SimulatedRouter _router = new(
        new SipStackOptions { ProbeInterval = TimeSpan.FromSeconds(5) },
        new Place { Shape = new PointShape(new(1, 2)), Method = Place.DefaultMethod });

    private SimulatedNetwork Network => _router.Network;

    public void Dispose() => _router.Dispose();

    [Theory]
    [InlineData(486)]
    [InlineData(500)]
    [InlineData(503)]
    public async Task Call_Refused_GoesToTheNextTargetThenTheAlternateThenTheDefault(int status)
    {
        Network.Names["psap.example"] = [Network.Peer("first"), Network.Peer("second")];
        _router.Plan.Add(SimulatedRouter.To("sip:sos@psap.example"));
        var alternate = _router.Planned("alternate");
        _router.Plan.Add(SimulatedRouter.To("sip:sos@psap.example"));
        var invite = _router.Dial();

        foreach (var hop in Network.Names["psap.example"].Append(alternate))
        {
            Assert.Equal(0, Invites(_router.Default));
            (await hop.RequestAsync("INVITE")).Reply(status);
        }

        var last = await AnswerAsync(_router.Default, invite);
        Assert.Contains($"basis=diverted;text=\"{alternate.Uri} failed: it answered {status}", last["Ng911-Route-Reason"]);
        Assert.Equal(1, Invites(Network.Names["psap.example"][0]));
    }

    [Theory]
    [InlineData(400)]
    [InlineData(415)]
    [InlineData(488)]
    [InlineData(600)]
    [InlineData(603)]
    [InlineData(606)]
    public async Task Call_RefusedForItsContentOrEverywhere_StillGoesToTheAlternate(int status)
    {
        var (psap, alternate) = (_router.Planned("psap"), _router.Planned("alternate"));
        var invite = _router.Dial();

        (await psap.RequestAsync("INVITE")).Reply(status);

        await AnswerAsync(alternate, invite);
    }

    [Fact]
    public async Task Call_RedirectedToSeveral_TriesThemInTheOrderGiven()
    {
        var (psap, first, second) = (_router.Planned("psap"), Network.Peer("first"), Network.Peer("second"));
        var invite = _router.Dial();

        (await psap.RequestAsync("INVITE")).Reply(302, [first.Contact, second.Contact]);

        var offered = await first.RequestAsync("INVITE");
        Assert.Equal(0, Invites(second));
        offered.Reply(486);
        await AnswerAsync(second, invite);
    }

    [Fact]
    public async Task Call_ToASilentHop_MovesOnAfterTwoSecondsAndALateAnswerIsHungUp()
    {
        var psap = _router.Planned("psap");
        var invite = _router.Dial();
        Network.Advance(1.9);
        Assert.Equal(0, Invites(_router.Default));

        Network.Advance(0.2);
        await AnswerAsync(_router.Default, invite);
        (await psap.RequestAsync("INVITE")).Reply(200, [psap.Contact], tag: "late");

        await psap.RequestAsync("ACK");
        await psap.RequestAsync("BYE");
        Assert.DoesNotContain(_router.Caller.Heard, message => message["To"].Contains("late"));
    }

    [Fact]
    public async Task Call_ThatRingsPastItsTimer_IsCancelledThereAndGoesToTheAlternate()
    {
        var (psap, alternate) = (_router.Planned("psap", ringing: 20), _router.Planned("alternate"));
        var invite = _router.Dial();
        (await psap.RequestAsync("INVITE")).Reply(180);
        Network.Advance(19.9);
        Assert.Equal(0, Invites(alternate));

        Network.Advance(0.2);

        await psap.RequestAsync("CANCEL");
        await AnswerAsync(alternate, invite);
    }

    [Fact]
    public async Task Call_ToTheOnlyHopThereIs_WaitsAsLongAsSipAllows()
    {
        var invite = _router.Dial();
        Network.Advance(20);

        await AnswerAsync(_router.Default, invite);
    }

    [Fact]
    public async Task Call_Cancelled_IsOfferedNowhereElse()
    {
        var psap = _router.Planned("psap");
        var invite = _router.Dial();
        var offered = await psap.RequestAsync("INVITE");
        offered.Reply(180);

        _router.Caller.Send(invite.Sibling("CANCEL"), SimulatedRouter.At);
        (await psap.RequestAsync("CANCEL")).Reply(200);
        offered.Reply(487);

        Assert.Equal((487, 0), ((await _router.Caller.FinalAsync(invite)).Status, Invites(_router.Default)));
    }

    [Fact]
    public async Task Call_ThatARuleGivesBusy_GetsItOnlyAfterTheHopsBeforeIt()
    {
        var psap = _router.Planned("psap");
        _router.Plan.Add(new BusyStep(new("r", "", "", null, null)));
        var invite = _router.Dial();

        (await psap.RequestAsync("INVITE")).Reply(486);

        Assert.Equal((600, 0), ((await _router.Caller.FinalAsync(invite)).Status, Invites(_router.Default)));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Call_ThatTwoPsapsDivertToEachOther_EndsUpAtTheFirstAsALastResort(bool hasBusyRule)
    {
        var (psap, neighbour) = (_router.Planned("psap"), Network.Peer("neighbour"));
        if (hasBusyRule)
        {
            _router.Plan.Add(new BusyStep(new("r", "", "", null, null)));
        }

        _router.Default.Intercept = message => message.Reply(503) is not null;
        var invite = _router.Dial();

        (await psap.RequestAsync("INVITE")).Reply(302, [neighbour.Contact]);
        (await neighbour.RequestAsync("INVITE")).Reply(302, [psap.Contact]);

        Assert.Contains("basis=lastresort", (await AnswerAsync(psap, invite))["Ng911-Route-Reason"]);
    }

    [Fact]
    public async Task Call_WithNowhereElseToGo_WaitsForAStandbyToTakeOver()
    {
        var (dead, standby) = (Network.Peer("dead"), Network.Peer("standby"));
        Network.Names["psap.example"] = [standby, dead];
        _router.Plan.Add(SimulatedRouter.To("sip:sos@psap.example"));
        _router.Default.Intercept = message => message.Reply(500) is not null;
        standby.Intercept = message => message.Method == "ACK" || message.Reply(503, reason: SipStack.ClosedReason) is not null;
        var invite = _router.Dial();
        Network.Advance(6);
        Assert.DoesNotContain(_router.Caller.Heard, message => message.Status >= 200);

        standby.Intercept = message => message.Method != "INVITE";
        Network.Advance(3.2);

        await AnswerAsync(standby, invite);
    }

    [Fact]
    public async Task Call_ToAFullPsapWithAStandby_GetsBusyAndNotTheStandbysRefusal()
    {
        using var router = new SimulatedRouter(defaultRoute: "sip:sos@psap.example");
        var targets = router.Network.Names["psap.example"] = [router.Network.Peer("active"), router.Network.Peer("standby")];
        var invite = router.Dial();

        (await targets[0].RequestAsync("INVITE")).Reply(486);
        (await targets[1].RequestAsync("INVITE")).Reply(503, reason: SipStack.ClosedReason);

        Assert.Equal(486, (await router.Caller.FinalAsync(invite)).Status);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(60, 0)]
    public async Task Call_RingingAtAHopThatRestartsBetweenProbes_MovesOn(int uptime, int diverted)
    {
        var psap = _router.Planned("psap");
        psap.Intercept = message => message.Method == "OPTIONS" && message.Reply(200, [$"Ng911-Uptime: {uptime}"]) is not null;
        _router.Dial();
        (await psap.RequestAsync("INVITE")).Reply(180);

        Network.Advance(6);

        Assert.Equal(diverted, Invites(_router.Default));
    }

    [Fact]
    public async Task Probes_FindAHopDeadAndThenAlive_SoThatCallsNeitherWaitForItNorStayAway()
    {
        var (psap, isAlive) = (_router.Planned("psap"), true);
        psap.Intercept = message => message.Method == "OPTIONS" && isAlive && message.Reply(200) is not null;
        await AnswerAsync(psap, _router.Dial());
        Network.Advance(6);

        isAlive = false;
        Network.Advance(9);
        await AnswerAsync(_router.Default, _router.Dial());
        Assert.Equal((1, 1), (Invites(psap), _router.Stack.DownCount));

        isAlive = true;
        Network.Advance(4);
        await AnswerAsync(psap, _router.Dial());
    }

    [Fact]
    public async Task Probes_ThatAHopHasAlwaysIgnored_DoNotCountAgainstIt()
    {
        var psap = _router.Planned("psap");
        await AnswerAsync(psap, _router.Dial());

        Network.Advance(30);

        Assert.Contains(psap.Heard, message => message.Method == "OPTIONS");
        await AnswerAsync(psap, _router.Dial());
    }

    [Fact]
    public async Task Call_RingingAtAHopThatDies_MovesOnWhenTheProbesFail()
    {
        var (psap, isAlive) = (_router.Planned("psap"), true);
        psap.Intercept = message => message.Method == "OPTIONS" && isAlive && message.Reply(200) is not null;
        var invite = _router.Dial();
        (await psap.RequestAsync("INVITE")).Reply(180);
        Network.Advance(6);

        isAlive = false;
        Network.Advance(9);

        await AnswerAsync(_router.Default, invite);
    }

    [Fact]
    public async Task Call_WithAnUnusableLocation_GetsTheDefaultInFrontOfItsOwn()
    {
        var invite = _router.Caller.Send(_router.Caller.Sos((0, 0)), SimulatedRouter.At);

        var routed = await AnswerAsync(_router.Default, invite);

        Assert.Matches("^<cid:\\w+@esrp.example>, <cid:where@example.com>$", routed["Geolocation"]);
        var location = ConveyedLocation.Of(SipParser.Parse(routed.ToBytes()).Message!);
        Assert.Equal((true, 1), (location.Best!.IsDefault, location.Best.Shape!.Center.Latitude));
        Assert.Contains("<gml:pos>0 0</gml:pos>", routed.Body);
        Assert.Null(ConveyedLocation.Of([new Place { Civic = new([new("A3", "Rochester")]) }, location.Best]).Combined!.Shape);
    }

    [Fact]
    public async Task Texts_AfterTheFirstWasDiverted_StayWithThePsapThatTookIt()
    {
        var (psap, alternate) = (_router.Planned("psap"), _router.Planned("alternate"));
        Wire Text() => _router.Caller.Send(
            _router.Caller.Build("MESSAGE", "urn:service:sos", ["Content-Type: text/plain"], "help"), SimulatedRouter.At);
        var first = Text();
        (await psap.RequestAsync("MESSAGE")).Reply(503);
        var taken = await AnswerAsync(alternate, first);

        var next = await AnswerAsync(alternate, Text());

        Assert.Equal(taken["Call-Info"], next["Call-Info"]);
    }

    private static int Invites(Peer hop) =>
        hop.Heard.Where(message => message.Method == "INVITE").DistinctBy(message => message["Via"]).Count();

    private async Task<Wire> AnswerAsync(Peer hop, Wire request)
    {
        var routed = await hop.RequestAsync(request.Method!, request.CallId);
        routed.Reply(200, [hop.Contact]);
        Assert.Equal(200, (await _router.Caller.FinalAsync(request)).Status);
        return routed;
    }
}
