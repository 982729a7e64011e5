using System.Net.Http.Headers;
using System.Text;
using System.Text.Json.Nodes;
using static Ng911.Support.Rules;

namespace Ng911.EndToEnd.Tests;

public class PolicyTests : CentreTest
{
    [Fact]
    public async Task Policies_ChangedByCommandAndApi_RouteTheNextCallAndKeepTheirHistory()
    {
        var (psap, caller, watcher) = (Site.Peer("psap"), Site.Peer("caller"), Site.Peer("watcher"));
        psap.Intercept = message => message.Method == "INVITE" && message.Reply(200, [psap.Contact]) is null;
        await Site.Add("esrp", "Esrp", new { DefaultRoute = $"sip:usual@{psap.EndPoint}" }).StartAsync();
        var login = await Site.AddUserAsync("root", "esrp");
        async Task<string> RoutedAsync()
        {
            var invite = caller.Send(caller.Sos(Rochester), Site.Sip("esrp"));
            return RoutingSite.PsapOf(await psap.RequestAsync("INVITE", invite.CallId));
        }

        async Task<(int, string)> PutAsync(string document, string password, string version = "*")
        {
            using var request = new HttpRequestMessage(HttpMethod.Put, Site.Url("esrp", "/policies"));
            request.Content = new StringContent(document);
            request.Headers.Authorization = new AuthenticationHeaderValue(
                "Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes($"root:{password}")));
            request.Headers.Add("If-Match", version);
            using var response = await Site.Client.SendAsync(request);
            return ((int)response.StatusCode, await response.Content.ReadAsStringAsync());
        }

        var first = Site.Files.Write("first.json", SetOf(Origination(RouteTo($"sip:first@{psap.EndPoint}"))));
        Assert.Equal("Version 1 is in force.\n", (await Site.RunAsync("policy", "set", first)).Output);
        await Eventually.True(async () => await RoutedAsync() == "first");

        var second = SetOf(
            Origination(Do("Notify", "'eventCode':'Surge','urgency':50"), RouteTo($"sip:second@{psap.EndPoint}")));
        Assert.Equal(401, (await PutAsync(second, "guess")).Item1);
        Assert.Equal(412, (await PutAsync(second, login.Password, "\"0\"")).Item1);
        Assert.Matches(
            "^.400, .*policyRules.0..actions.0..urgency is 500",
            $"{await PutAsync(second.Replace(":50}", ":500}"), login.Password)}");
        Assert.Equal("first", await RoutedAsync());

        watcher.Send(watcher.Build("SUBSCRIBE", Site.Uri("esrp"), ["Event: emergency-ESRPnotify"]), Site.Sip("esrp"));
        (await watcher.RequestAsync("NOTIFY")).Reply(200);
        Assert.Equal(200, (await PutAsync(second, login.Password, "\"1\"")).Item1);
        Assert.Equal("second", await RoutedAsync());
        Assert.Contains("\"eventCode\":\"Surge\"", (await watcher.RequestAsync("NOTIFY")).Body);
        var explained = JsonNode.Parse((await Site.RunAsync("route", "--at", "43,-77", "--json")).Output)!["hops"]![0]!;
        Assert.Equal(("r2", $"sip:usual@{psap.EndPoint}"), ($"{explained["rule"]}", $"{explained["otherwise"]![0]}"));

        await Site.RunAsync("policy", "rollback");
        await Eventually.True(async () => await RoutedAsync() == "first");
        Assert.Matches("^1 .*\n2 .* root\n3 .*\n$", (await Site.RunAsync("policy", "history")).Output);
    }

    [Fact]
    public async Task Psap_UnstaffedAndThenDiverted_HasItsCallsSentWhereItsRuleAndItsSupervisorSay()
    {
        var (night, neighbour) = (Site.Peer("night"), Site.Peer("neighbour"));
        Site.Add("psap", "Psapd", new { Neighbours = new { Name = "Wayne", Target = neighbour.Uri } })
            .Add("esrp", "Esrp", new { DefaultRoute = Site.Uri("psap") });
        var unstaffed = When("ServiceState", $"'service':'{Site.Uri("psap")}','condition':'EQ','value':'Unstaffed'");
        var rules = SetOf(NextHop(Site.Uri("psap"), unstaffed + RouteTo(night.Uri, ",'cause':'Closed'")));
        await Site.RunAsync("policy", "set", Site.Files.Write("rules.json", rules));
        await Site.StartAsync();
        Task StateAsync(string state) =>
            Eventually.True(() => Site.LogOf("esrp").Contains($"ServiceState of {Site.Uri("psap")} is {state}"));

        await StateAsync("Unstaffed");
        Caller(0).Dial(Site.Sip("esrp"), Rochester);
        var byRule = await night.RequestAsync("INVITE");
        byRule.Reply(200, [night.Contact]);
        Assert.Contains("basis=policy;text=\"rule r1 of county.example sends it here: Closed\"", byRule["Ng911-Route-Reason"]);

        var (ann, annsApi) = await SeatAsync("ann", 0);
        var (_, api) = await SeatAsync("sue", 0, "supervisor");
        await StateAsync("Normal");
        Caller(0).Dial(Site.Sip("esrp"), Rochester);
        await ann.PickUpAsync();

        Assert.Equal(403, await annsApi.StatusAsync("PUT /diversion", new { to = "Wayne" }));
        Assert.Equal(404, await api.StatusAsync("PUT /diversion", new { to = "sip:anyone@example.org" }));
        await api.DoAsync("PUT /diversion", new { to = "Wayne" });
        await StateAsync("Down");
        await Site.StopAsync("psap");
        await Site.StartAsync();
        Caller(0).Dial(Site.Sip("esrp"), Rochester);
        Assert.Contains("has diverted its calls", (await neighbour.RequestAsync("INVITE"))["Ng911-Route-Reason"]);
    }

    [Fact]
    public async Task Text_ToADivertedPsap_GoesToItsNeighbourOrElseBackToIt()
    {
        using var texts = new Sms.TextSite();
        var neighbour = texts.Site.Peer("neighbour");
        texts.Psap.Intercept = message =>
            !message["Ng911-Route-Reason"].Contains("lastresort") && message.Reply(302, [neighbour.Contact]) is not null;
        await texts.StartAsync(new { Webhook = new { Sms.TextSite.Token } });

        await texts.PostAsync("+12025550101", "help");

        (await neighbour.RequestAsync("MESSAGE")).Reply(480);
        Assert.Equal("help", Sms.TextSite.TextOf(await texts.NextAsync()));
    }

    [Fact]
    public async Task Route_GivenATimeAndAState_SaysWhichRuleWouldFire()
    {
        Site.Add("esrp", "Esrp", new { DefaultRoute = "sip:sos@psap.example" });
        var file = Site.Files.Write("rules.json", SetOf(Origination(
            When("QueueState", "'queue':'sip:sos@psap.example','condition':'EQ','value':'Full'")
                + RouteTo("sip:sos@next.example"),
            When("TimePeriod", "'dateStart':'2040-01-01T00:00:00Z','dateEnd':'2040-01-02T00:00:00Z'") + Do("Busy"))));

        var route = await Site.RunAsync(
            "route", "--at", "43,-77", "--policy", file, "--time", "2040-01-01T09:00Z", "--state", "sip:sos@psap.example=full");

        Assert.EndsWith(
            "esrp -> sip:sos@next.example [policy]: rule r1 of county.example sends it here\n  if that fails: busy\n",
            route.Output);
    }

    [Fact]
    public async Task NextHop_NamedByNaptrAndSrv_IsTriedByPriorityOverTheTransportThatDnsGives()
    {
        var (full, free) = (Site.Peer("full"), Site.Peer("free"));
        var dns = await Dnsmasq.StartAsync(
            Site,
            "--naptr-record=psap.test,10,10,s,SIP+D2T,,_sip._tcp.pool.test",
            Dnsmasq.Srv("_sip._tcp.pool.test", free.EndPoint, priority: 30),
            Dnsmasq.Srv("_sip._tcp.pool.test", full.EndPoint, priority: 20),
            Dnsmasq.Srv("_sip._tcp.pool.test", Site.Sip("dead"), priority: 10));
        await Site.Add("esrp", "Esrp", new { DefaultRoute = "sip:sos@psap.test", DnsServers = dns }).StartAsync();
        var caller = Site.Peer("caller");

        caller.Send(caller.Build("INVITE", "urn:service:sos"), Site.Sip("esrp"));

        (await full.RequestAsync("INVITE")).Reply(486);
        Assert.Equal("tcp", (await free.RequestAsync("INVITE")).Transport);
    }
}
