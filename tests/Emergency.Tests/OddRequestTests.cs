using Ng911.Sip;

namespace Ng911.Emergency.Tests;

/// <summary>What other vendors' equipment writes in place of the usual.</summary>
public sealed class OddRequestTests
{
    private const string Anonymous = "From: \"Anonymous\" <sip:anonymous@anonymous.invalid>;tag=1";

    private readonly Peer _sender = new SimulatedNetwork().Peer("+12025550100");
    private readonly PresumedEmergencies _presumed = new(DialPlan.UsualNumbers, _ => false);

    [Theory]
    [InlineData("urn:services:sos", null, "urn:service:sos")]
    [InlineData("URN:Service.sos", null, "urn:service:sos")]
    [InlineData("urn:services:sos.fire", null, "urn:service:sos.fire")]
    [InlineData("urn:service:911", null, "urn:service:sos")]
    [InlineData("sip:9911@gw.example", null, "urn:service:sos")]
    [InlineData("sip:9111@gw.example", null, "urn:service:sos")]
    [InlineData("tel:999", null, "urn:service:sos")]
    [InlineData("sip:+15855110042@gw.example", null, "urn:service:sos")]
    [InlineData("sip:+15855550123@gw.example", "Priority: emergency", "urn:service:sos")]
    [InlineData("sip:+15855550123@gw.example", "Diversion: <sip:911@pbx.example>", "urn:service:sos")]
    [InlineData("sip:gw.example", "Route: <urn:service:sos>", "urn:service:sos")]
    [InlineData("sip:+15859115123@gw.example", null, null)]
    [InlineData("sip:411@gw.example", null, null)]
    [InlineData("urn:service:counseling.suicide", null, null)]
    [InlineData("sip:+15855110042@gw.example", "Priority: psap-callback", null)]
    public void Presumption_FromAPhoneOrATrunk_FollowsTheSigns(string target, string? header, string? service) => Assert.All(
        [Presumption.OnASign, Presumption.InDoubt],
        presumption => Assert.Equal(service, _presumed.Find(Request("INVITE", target, header), presumption)?.Service.Name));

    [Theory]
    [InlineData("sip:psap-main@gw.example", Presumption.OnASign, false)]
    [InlineData("sip:psap-main@gw.example", Presumption.InDoubt, true)]
    [InlineData("sip:+15855550123@gw.example", Presumption.InDoubt, false)]
    [InlineData("sip:+15855550123@gw.example", Presumption.Always, true)]
    public void Presumption_WithNoSign_DependsOnTheSender(string target, Presumption presumption, bool isEmergency) =>
        Assert.Equal(isEmergency, _presumed.Find(Request("INVITE", target), presumption) is not null);

    [Theory]
    [InlineData("+12065550142", Anonymous, "Remote-Party-ID: \"Lobby\" <sip:2065550142@c.example>;party=calling;privacy=full")]
    [InlineData("+12065550142", Anonymous, "remote-party-id: <sip:+15855550111@c.example>;party=called, <tel:+1-206-555-0142>")]
    [InlineData("+12065550142", "From: <sip:trunk7@c.example>;tag=1", "Remote-Party-ID: <sip:12065550142@c.example>;screen=no")]
    [InlineData("+12065550142", "P-Asserted-Identity: <tel:+12065550142>", "Remote-Party-ID: <tel:+15855550111>")]
    [InlineData("+12065550142", Anonymous, "P-Preferred-Identity: <tel:+12065550142>")]
    [InlineData("+12065550142", Anonymous, "P-Charge-Info: <sip:2065550142@c.example>;npi=ISDN")]
    [InlineData("+12025550100", "P-Charge-Info: <tel:+12065550142>", null)]
    [InlineData(null, Anonymous, "Remote-Party-ID: <sip:911@c.example>;party=called")]
    public void Caller_NamedInAnotherHeader_IsFound(string? number, string header, string? other) => Assert.Equal(
        number,
        CallerIdentity.Of(Request("INVITE", "urn:service:sos", header, other), NumberingPlan.UnitedStates).Primary?.Number);

    [Theory]
    [InlineData("Remote-Party-ID")]
    [InlineData("P-Preferred-Identity")]
    [InlineData("P-Charge-Info")]
    public void Caller_ThatAPhoneClaimsToBe_IsNotTrusted(string name)
    {
        var request = Request("INVITE", "urn:service:sos", Anonymous, $"{name}: <tel:+12065550142>");

        CallerIdentity.RemoveAssertions(request);

        Assert.Null(CallerIdentity.Of(request, NumberingPlan.UnitedStates).Primary);
    }

    [Theory]
    [InlineData("QueueState", """{"queueUri":"sip:q@x","state":"Full"}""", "Full")]
    [InlineData("QueueState", """{"queueState":{"queueUri":"sip:q@x","queueLength":9,"state":"Full"}}""", "Full")]
    [InlineData("QueueState", """{"QueueState":{"State":" inactive "}}""", "Inactive")]
    [InlineData("ElementState", """{"elementState":{"elementDomain":"x","state":"GoingDown"}}""", "GoingDown")]
    [InlineData("ServiceState", """{"service":{"name":"PSAP"},"serviceState":{"state":"Unstaffed"}}""", "Unstaffed")]
    [InlineData("ServiceState", """{"serviceState":{"service":{},"serviceState":{"state":"Down"}}}""", "Down")]
    [InlineData("ServiceState", """{"serviceState":"Down"}""", "Down")]
    [InlineData("QueueState", """{"queueState":{}}""", null)]
    [InlineData("QueueState", "<state>Full</state>", null)]
    public void State_InEitherShapeOfI3_IsRead(string name, string body, string? state)
    {
        string[] headers = [$"Event: emergency-{name}", $"Content-Type: application/EmergencyCallData.{name}+json"];
        var notify = (SipRequest)SipParser.Parse(_sender.Build("NOTIFY", "sip:esrp@x", headers, body).ToBytes()).Message!;

        Assert.Equal(state, StatePackage.Of(notify)!.StateIn(notify));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Call_WhosePlanningThrowsOrHangs_TakesTheDefaultRouteAndSaysWhy(bool hangs)
    {
        using var router = new SimulatedRouter();
        router.Planning = () => hangs ? new TaskCompletionSource().Task : throw new FormatException("a bug");

        var invite = router.Dial();
        router.Network.Advance(hangs ? 7 : 0);

        var routed = await router.Default.RequestAsync("INVITE");
        routed.Reply(200, [router.Default.Contact]);
        Assert.Equal(200, (await router.Caller.FinalAsync(invite)).Status);
        Assert.Contains("a fault in the router", routed["Ng911-Route-Reason"]);
    }

    [Fact]
    public async Task Call_ThatThrowsWhileItIsIdentified_TakesTheDefaultRouteUnchanged()
    {
        using var router = new SimulatedRouter();
        router.Planned("psap");
        router.Complete = _ => throw new FormatException("a bug");

        var invite = router.Caller.Send(router.Caller.Sos(Bodies.Rochester, uri: "sip:911@gw.example"), SimulatedRouter.At);

        var routed = await router.Default.RequestAsync("INVITE");
        Assert.Equal(("urn:service:sos", invite.Body), (routed.Uri, routed.Body));
    }

    private SipRequest Request(string method, string target, params string?[] headers) =>
        (SipRequest)SipParser.Parse(_sender.Build(method, target, [.. headers.OfType<string>()]).ToBytes()).Message!;
}
