using Ng911.Esrp.Policies;
using Ng911.Platform;

namespace Ng911.Esrp.Tests;

public class PolicyReaderTests
{
    private const string Other = "'policyType':'OtherRoutePolicy','policyId':'night'";
    private const string Always = "'dateStart':'2020-01-01T00:00:00Z','dateEnd':'2040-01-01T00:00:00Z'";

    private static readonly string Busy = Do("Busy");

    public static TheoryData<string, string> Faulty => new()
    {
        { Origination(RouteTo("http://psap.example")), "actions[0].recipientUri is \"http://psap.example\"; give a SIP URI" },
        { Origination(RouteTo("sip:a@b", ",'rnaTimer':181")), "rnaTimer is 181; give a whole number from 0 to 180" },
        { Origination(Do("Reroute")), "actionType is \"RerouteAction\"; give one of RouteAction" },
        { Origination("'actions':[]"), "must have at least one action" },
        { Origination("'actions':[{'actionType':'BusyAction'},{'actionType':'BusyAction'}]"), "at most one that routes" },
        { Origination(When("TimePeriod", $"{Always},'negate':true") + Busy), "negate is not a member" },
        { Origination(When("TimePeriod", $"{Always},'weekdayList':'MON'") + Busy), "give days such as" },
        { Origination(When("TimePeriod", Always.Replace("2040", "2010")) + Busy), "dateEnd leaves no time" },
        { Origination(When("TimePeriod", Always.Replace("Z", "")) + Busy), "a time with its offset" },
        { Origination(
            When("QueueState", "'queue':'sip:a@b','condition':'EQ','value':'Busy'") + Busy), "one of Active, Inactive" },
        { Origination(When("Location", "'location':{'profile':'geodetic','lo':'<x'}") + Busy), "give a PIDF-LO" },
        { Origination(When("CallSuspicion", "'scoreFrom':1") + Busy), "conditionType is \"CallSuspicionCondition\"" },
        { Origination(Busy, Busy).Replace("99", "100"), "2 rules with priority 100" },
        { Origination(Busy) + "," + Origination(Busy), "2 policies are the OriginationRoutePolicy of every queue" },
        { Origination(Do("InvokePolicy", Other)), "invokes the OtherRoutePolicy night, which is not in the set" },
        { Policy(Other, Do("InvokePolicy", Other)), "in a loop" },
        { Policy("'policyType':'NormalNextHopRoutePolicy'", Busy), "policyQueueName is missing" },
        { "7", "must be an object" },
        { "{", "line 1" },
    };

    [Theory]
    [MemberData(nameof(Faulty))]
    public void Read_ASetWithOneFault_IsRefusedWholeWithItsPlace(string policy, string fault)
    {
        var document = SetOf(NextHop("sip:sound@psap.example", Busy), policy);

        var refusal = Assert.Throws<InputException>(() => PolicyReader.Read(document, "rules.json"));

        Assert.StartsWith("rules.json", refusal.Message);
        Assert.Contains(fault, refusal.Message);
    }

    [Fact]
    public void Read_SeveralFaults_ReportsThemAll() => Assert.Equal(
        2,
        Assert.Throws<InputException>(() => PolicyReader.Read(SetOf(Origination(Do("Log"), RouteTo("x"))), "f"))
            .Message.Split('\n').Length);

    [Fact]
    public void Read_TheManualsExample_IsValid()
    {
        var example = File.ReadAllText(Repository.PathOf("docs/policy.md")).Split("```json")[1].Split("```")[0];

        Assert.Equal(3, PolicyReader.Read(example, "policy.md").Policies.Single().Rules.Count);
    }
}
