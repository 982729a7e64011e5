using System.Text;
using Ng911.Location;
using Ng911.Sip;
using static Ng911.Support.ScriptedServer;

namespace Ng911.Emergency.Tests;

public class RoutePlannerTests
{
    private static readonly Place Mappable = new() { Shape = new PointShape(new(43.25, -77.25)) };
    private static readonly Place Unmappable = new() { Shape = new PointShape(new(10, 10)) };

    [Fact]
    public async Task Plan_WhenLostCannotMapThePreferredPlace_GoesByTheNext()
    {
        using var lost = new ScriptedServer(request =>
            Task.FromResult(request.Body.Contains("43.25") ? Found("sip:monroe@example.org") : Errors("<notFound/>")));

        Assert.Equal(("monroe", RouteBasis.Mapped), await FirstHopAsync(lost, Unmappable, Mappable));
    }

    [Fact]
    public async Task Plan_WhenLostGivesItsDefault_PrefersThatToOursAndSaysSo()
    {
        using var lost = new ScriptedServer(Found("sip:state@example.org", warnings: "<defaultMappingReturned/>"));

        Assert.Equal(("state", RouteBasis.Default), await FirstHopAsync(lost, Unmappable));
    }

    [Fact]
    public async Task Plan_ForADefaultLocation_IsMappedButCalledADefault()
    {
        using var lost = new ScriptedServer(Found("sip:monroe@example.org"));

        Assert.Equal(("monroe", RouteBasis.Default), await FirstHopAsync(lost, Mappable with { Method = Place.DefaultMethod }));
    }

    [Fact]
    public void Service_WhenAProxyHasRewrittenTheRequestUri_IsReadFromTo()
    {
        var invite = Invite("sip:trunk7@gw.example");
        var plan = new DialPlan(DialPlan.UsualNumbers, NumberingPlan.UnitedStates);
        var rewritten = Encoding.UTF8.GetString(invite.ToBytes()).Replace("To: <sip:trunk7@", "To: <sip:911@");

        Assert.Null(plan.ServiceOf(invite));
        Assert.Equal(ServiceUrn.Sos, plan.ServiceOf(Parse(Encoding.UTF8.GetBytes(rewritten))));
    }

    private static SipRequest Parse(byte[] request) => (SipRequest)SipParser.Parse(request).Message!;

    private static SipRequest Invite(string uri) => Parse(new SimulatedNetwork().Peer("caller").Build("INVITE", uri).ToBytes());

    private static async Task<(string?, RouteBasis)> FirstHopAsync(ScriptedServer lost, params Place[] places)
    {
        var options = new RoutingOptions("esrp.example", SipUri.Parse("sip:default@example.org"))
        {
            Lost = [lost.Url],
            LostTimeout = Eventually.Limit,
        };
        using var planner = new RoutePlanner(options, TimeProvider.System);
        var invite = Invite("urn:service:sos");
        var plan = await planner.PlanAsync(
            new(invite, ServiceUrn.Sos, CallerIdentity.Of(invite, NumberingPlan.UnitedStates), new(places, [], null)));
        var decision = ((ForwardStep)plan[0]).Decision;
        return (decision.NextHop.User, decision.Basis);
    }
}
