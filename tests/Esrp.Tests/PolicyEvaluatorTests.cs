using System.Globalization;
using Ng911.Emergency;
using Ng911.Esrp.Policies;
using Ng911.Sip;

namespace Ng911.Esrp.Tests;

public class PolicyEvaluatorTests
{
    private const string Normal = "sip:normal@psap.example";
    private const string Years = "'dateStart':'2020-01-01T00:00:00-05:00','dateEnd':'2040-01-01 00:00:00-05:00'";
    private const string FridayNight = $"{Years},'timeStart':'22:00','timeEnd':'06:00','weekdayList':'FR'";
    private const string Stadium = "'location':{'profile':'geodetic','lo':'<Circle srsName=\\'urn:ogc:def:crs:EPSG::4326\\'>"
        + "<pos>43.16 -77.61</pos><radius uom=\\'urn:ogc:def:uom:EPSG::9001\\'>RADIUS</radius></Circle>'}";

    private const string Town = "'location':{'profile':'civic','lo':'<civicAddress><A3>NAME</A3></civicAddress>'}";

    public static TheoryData<string, string, string> Conditions => new()
    {
        // The type, members that match the call, and members that do not.
        { "Location", Stadium.Replace("RADIUS", "500"), Stadium.Replace("RADIUS", "300") },
        { "Location", Town.Replace("NAME", "ROCHESTER"), Town.Replace("NAME", "Greece") },
        {
            "SipHeader",
            "'field':'accept-language','operator':'EQ','content':'es'",
            "'field':'Absent','operator':'SS','content':'e'"
        },
        { "SdpOffer", "'audio':true,'video':false", "'rtt':true" },
        { "SdpOffer", "'langAudio':['fr','es']", "'langAudio':['e']" },
        { "MimeBody", "'mimeList':['application/pidf+xml']", "'mimeList':['text/plain']" },
        { "RequestUri", "'operator':'EQ','content':'urn:service:sos.fire'", "'operator':'EQ','content':'urn:service:sos'" },
        { "IncomingQueue", "'operator':'EQ','content':'sip:wireless@esrp.example'", "'operator':'SS','content':'wireline'" },
        { "NormalNextHop", $"'operator':'EQ','content':'{Normal}'", $"'operator':'NE','content':'{Normal}'" },
        { "CallSource", "'operator':'EQ','content':'+12025550101'", "'operator':'EQ','content':'+1202555010'" },
        { "CallSource", "'operator':'EQ','content':'127.0.0.1'", "'operator':'EQ','content':'127.0.0.2'" },
        {
            "CallingNumberVerificationStatus",
            "'operator':'EQ','content':'TN-Validation-Failed'",
            "'operator':'SS','content':'Passed'"
        },
        {
            "QueueState",
            $"'queue':'{Normal}','condition':'EQ','value':'Full'",
            "'queue':'sip:a@b','condition':'NE','value':'Active'"
        },
        { "ServiceState", "'service':'b','condition':'EQ','value':'Normal'", "'service':'b','condition':'EQ','value':'Down'" },
        { "LostServiceUrn", "'urn':'urn:service:sos.police'", "'urn':'urn:service:sos.marine'" },
    };

    [Theory]
    [MemberData(nameof(Conditions))]
    public async Task Condition_HoldsOrDoesNot_AndNegationTurnsItRound(string type, string holding, string failing)
    {
        var plan = await PlanAsync(SetOf(Origination(
            When(type, failing) + RouteTo("sip:wrong@x"),
            When(type, holding + ",'negation':true") + RouteTo("sip:wrong@x"),
            When(type, holding) + RouteTo("sip:held@x"),
            When(type, failing + ",'negation':true") + RouteTo("sip:negated@x"))));

        Assert.Equal(["held", "negated"], plan);
    }

    [Theory]
    [InlineData("2030-01-04T21:59:59-05:00", null, false)]
    [InlineData("2030-01-04T22:00:00-05:00", null, true)]
    [InlineData("2030-01-05T05:59:00-05:00", null, true)]
    [InlineData("2030-01-05T06:00:00-05:00", null, false)]
    [InlineData("2030-01-04T03:00:00-05:00", null, false)]
    [InlineData("2030-07-05T22:30:00-04:00", null, false)]
    [InlineData("2030-07-05T22:30:00-04:00", "America/New_York", true)]
    [InlineData("2041-01-04T23:00:00-05:00", null, false)]
    public async Task TimePeriod_PastMidnight_BelongsToTheDayItBeganOn(string time, string? zone, bool holds) => Assert.Equal(
        holds, (await PlanAsync(SetOf(Origination(When("TimePeriod", FridayNight) + Do("Busy"))), time, zone)).Count > 0);

    [Fact]
    public async Task Plan_ListsEveryRuleThatHolds_TheQueuesPolicyFirstAndTheNextHopsLast()
    {
        const string Night = "'policyType':'OtherRoutePolicy','policyId':'night'";
        var plan = await PlanAsync(SetOf(
            NextHop(Normal + ":5060;transport=tcp", RouteTo(Normal), Do("Busy")),
            Origination(RouteTo("sip:other-queues@x")),
            Policy(
                "'policyType':'OriginationRoutePolicy','policyQueueName':'sip:wireless@esrp.example'",
                Do("Log", "'message':'seen'"),
                Do("InvokePolicy", Night)),
            Policy(Night, RouteTo("sip:night@x"))));

        Assert.Equal(["rule r1 of county.example logs \"seen\"", "night", "normal", "busy"], plan);
    }

    [Fact]
    public async Task Plan_ARuleThatAsksLostForAnotherService_GoesByThatHopsPolicy()
    {
        var plan = await PlanAsync(SetOf(
            Origination(When("LostServiceUrn", "'urn':'urn:service:sos.police'")
                + Do("InvokePolicy", "'policyType':'NormalNextHopRoutePolicy'")),
            NextHop("sip:police@x", RouteTo("sip:state-police@x"))));

        Assert.Equal(["state-police", "police"], plan);
    }

    [Fact]
    public async Task Plan_ARuleThatAsksLostAndThenDoesNotHold_LeavesTheNextHopToTheNextRule()
    {
        var asksAndFails = "'conditions':[{'conditionType':'LostServiceUrnCondition','urn':'urn:service:sos.police'},"
            + "{'conditionType':'SdpOfferCondition','rtt':true}],";
        var plan = await PlanAsync(SetOf(Origination(
            asksAndFails + Do("Busy"), Do("InvokePolicy", "'policyType':'NormalNextHopRoutePolicy'"))));

        Assert.Equal([SipUri.Read(Normal)!.User], plan);
    }

    [Fact]
    public async Task Plan_AnExpiredPolicy_HasNoSay() => Assert.Empty(await PlanAsync(SetOf(
        Policy("'policyType':'OriginationRoutePolicy','policyExpirationTime':'2029-01-01T00:00:00Z'", Do("Busy")))));

    private static async Task<List<string?>> PlanAsync(string document, string time = "2030-01-01T12:00:00Z", string? zone = null)
    {
        string[] headers =
        [
            .. LocatedHeaders, "Accept-Language: en, es", "Route: <sip:wireless@esrp.example;lr>",
            "P-Asserted-Identity: <tel:+12025550101;verstat=TN-Validation-Failed>",
        ];
        var pidf = Pidf(Rochester, more: """
            <civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr"><A3>Rochester</A3></civicAddress>
            """);
        var body = Located(pidf, (SdpType, Sdp(lines: "a=hlang-send:es-MX")));
        var request = (SipRequest)SipParser.Parse(
            new SimulatedNetwork().Peer("caller").Build("INVITE", "urn:service:sos.fire", headers, body).ToBytes()).Message!;
        var policy = new DryRunPolicy(
            PolicyReader.Read(document, "rules.json"),
            DateTimeOffset.Parse(time, CultureInfo.InvariantCulture),
            zone is null ? null : TimeZoneInfo.FindSystemTimeZoneById(zone),
            Enumerable.Repeat("Full", 1).ToLookup(_ => Queues.KeyOf(SipUri.Read(Normal)!)));
        var steps = await policy.PlanAsync(
            new(request, ServiceUrn.Sos, CallerIdentity.Of(request, NumberingPlan.UnitedStates), ConveyedLocation.Of(request)),
            new(SipUri.Read(Normal)!, RouteBasis.Mapped, ""),
            service =>
                Task.FromResult(service.EndsWith("police", StringComparison.Ordinal) ? SipUri.Read("sip:police@x") : null));
        return
        [
            .. steps.Select(step => (step as ForwardStep)?.Decision.NextHop.User ?? (step as NoticeStep)?.Description ?? "busy"),
        ];
    }
}
