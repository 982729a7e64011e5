using static Ng911.EndToEnd.Tests.RoutingSite;

namespace Ng911.EndToEnd.Tests;

public class GatewayTests(RoutingSite network) : IClassFixture<RoutingSite>
{
    private readonly Site _site = network.Site;

    [Theory]
    [InlineData("sip:911@gw.example", "sip:911@gw.example", "urn:service:sos")]
    [InlineData("sip:+1911@gw.example;user=phone", "sip:x@y", "urn:service:sos")]
    [InlineData("sip:911", "sip:911", "urn:service:sos")]
    [InlineData("sip:911%23@gw.example", "sip:x@y", "urn:service:sos")]
    [InlineData("sip:urn%3Aservice%3Asos@gw.example", "sip:x@y", "urn:service:sos")]
    [InlineData("sip:urn:service:sos.fire@gw.example", "sip:x@y", "urn:service:sos.fire")]
    [InlineData("tel:112;phone-context=+1", "tel:112", "urn:service:sos")]
    [InlineData("sip:5559990000@gw.example", "sip:SOS@gw.example", "urn:service:sos")]
    [InlineData("sip:gw.example", "urn:service:sos.fire", "urn:service:sos.fire")]
    [InlineData("URN:Service:SOS.police", "sip:911@gw.example", "URN:Service:SOS.police")]
    public async Task Emergency_HoweverDialled_GoesOnAsAServiceUrn(string uri, string to, string urn)
    {
        var caller = _site.Peer("+12025550123");

        var routed = await network.DeliverAsync(caller, caller.Sos(Rochester, uri: uri, headers: $"To: <{to}>"));

        Assert.Equal((urn, "monroe", "esnet.1"), (routed.Uri, PsapOf(routed), routed["Resource-Priority"]));
    }

    [Theory]
    [InlineData("king", "From: <sip:2065550142@carrier.example>;tag=1")]
    [InlineData("king", "From: <sip:anonymous@anonymous.invalid>;tag=1", "P-Asserted-Identity: <sip:x@y>, <tel:+1-206-555-0142>")]
    [InlineData(
        "king", "From: <sip:lobby@hotel.example>;tag=1", "P-Asserted-Identity: <sip:12065550142;cpc=ordinary@c;user=phone>")]
    [InlineData("monroe", "From: <sip:lobby@HOTEL.example:5070>;tag=1", "P-Asserted-Identity: <tel:+12025550000>")]
    [InlineData("default", "From: <sip:lobby@motel.example>;tag=1")]
    [InlineData("default", "From: <sip:5550142@carrier.example>;tag=1")]
    public async Task NoLocation_CallerInTheSubscriberFile_IsRoutedByIt(string psap, params string[] identity)
    {
        var trunk = _site.Peer("trunk");

        var invite = trunk.Build("INVITE", "sip:911@gw", [.. identity, SdpType], Sdp());
        Assert.Equal(psap, PsapOf(await network.DeliverAsync(trunk, invite)));
    }

    [Fact]
    public async Task Via_OfAnotherHostWithOurPrivateAddress_IsNoLoop()
    {
        var trunk = _site.Peer("trunk");
        string[] vias = [$"Via: SIP/2.0/UDP {trunk.EndPoint};branch=z9hG4bK1", $"Via: SIP/2.0/UDP {_site.Sip("gateway")}"];

        Assert.Equal("monroe", PsapOf(await network.DeliverAsync(trunk, trunk.Sos(Rochester, headers: vias))));
    }

    [Fact]
    public async Task GarbledLocation_KnownSubscriber_GetsTheirsBesideAllThatWasSent()
    {
        var caller = _site.Peer("+12065550142");
        var body = Located("<presence", (SdpType, Sdp()), ("Content-Type: application/isup", "\0\u00ff\r\n--ed\u0080"));

        var invite = caller.Build("INVITE", "sip:911@gw", [.. LocatedHeaders, "X-Carrier:  \u00e9"], body);
        var routed = await network.DeliverAsync(caller, invite);

        Assert.Equal("king", PsapOf(routed));
        Assert.StartsWith(body[..^"--edge--\r\n".Length], routed.Body);
        Assert.StartsWith("<cid:where@example.com>, <cid:", routed["Geolocation"]);
        Assert.Contains("Smith &amp; &lt;Sons&gt;", routed.Body);
        Assert.Contains("\r\nX-Carrier:  \u00e9\r\n", routed.Text);
    }

    [Fact]
    public async Task OwnLocationAndIdentifiers_KnownSubscriber_AreKeptAsTheyAre()
    {
        var caller = _site.Peer("+12065550142");
        const string CallInfo = "Call-Info: <urn:emergency:uid:callid:abcdefghij:c.example> ;purpose=emergency-CallId";
        var invite = caller.Sos(Rochester, headers: [CallInfo, "Resource-Priority: esnet.0"]);

        var routed = await network.DeliverAsync(caller, invite);

        Assert.Equal(("monroe", invite.Body, "esnet.0"), (PsapOf(routed), routed.Body, routed["Resource-Priority"]));
        Assert.Matches(
            "^<urn:emergency:uid:callid:abcdefghij:c.example> ;purpose=emergency-CallId, <[^>]+>;purpose=emergency-IncidentId$",
            routed["Call-Info"]);
    }

    [Theory]
    [InlineData("gateway", "127.0.0.2", "INVITE", "sip:911@gw", 403)]
    [InlineData("gateway", "127.0.0.2", "OPTIONS", "sip:gw", 403)]
    [InlineData("gateway", "127.0.0.1", "OPTIONS", "sip:gw", 200)]
    [InlineData("gateway", "127.0.0.1", "INVITE", "sip:+19005550100@127.0.0.1:9", 403)]
    [InlineData("gateway", "127.0.0.1", "INVITE", "sip:9115550100@gw", 403)]
    [InlineData("gateway", "127.0.0.1", "INVITE", "urn:service:counseling", 403)]
    [InlineData("esrp", "127.0.0.2", "INVITE", "urn:service:sos", 403)]
    [InlineData("esrp", "127.0.0.1", "INVITE", "sip:bob@127.0.0.1:9", 403)]
    public async Task Request_FromAStrangerOrNoEmergency_IsNotRelayed(
        string entry, string source, string method, string uri, int status)
    {
        var sender = _site.Peer("someone", source);

        Assert.Equal(status, (await sender.AskAsync(_site.Sip(entry), sender.Build(method, uri))).Status);
    }

    [Fact]
    public async Task Phone_OutsideTheTrunks_CallsAsItselfAndIsCalledBackThroughItsNat()
    {
        var login = await _site.AddUserAsync("desk", "gateway");
        var phone = _site.Peer("desk", "127.0.0.3");
        string[] natted = ["Contact: <sip:desk@127.0.0.99:9>", "P-Asserted-Identity: <sip:lobby@hotel.example>"];
        Assert.Equal(407, (await phone.AskAsync(_site.Sip("gateway"), phone.Build("INVITE", "sip:911@gw", natted))).Status);
        var register = phone.Build("REGISTER", "sip:gw", [natted[0], $"To: <{phone.Uri}>"]);
        Assert.Equal(200, (await phone.AskAsync(_site.Sip("gateway"), register, login.SipPassword)).Status);

        var routed = await network.DeliverAsync(phone, phone.Build("INVITE", "sip:911@gw", natted));
        Assert.Equal(("king", $"<{phone.Uri}>"), (PsapOf(routed), routed["P-Asserted-Identity"]));
        new PeerDialog(network.Psap, routed).Send("BYE");
        await phone.RequestAsync("BYE");

        network.Psap.Send(network.Psap.Build("INVITE", phone.Uri, ["Priority: psap-callback"]), _site.Sip("gateway"));
        Assert.Equal("sip:desk@127.0.0.99:9", (await phone.RequestAsync("INVITE")).Uri);
    }

    [Fact]
    public async Task Callback_ToANumber_ReachesOnlyTheTrunkThatItCalledFrom()
    {
        var trunk = _site.Peer("+12025550177");
        await network.DeliverAsync(trunk, trunk.Sos(Rochester));
        Wire CallBack(Peer from, string number) => from.Build("INVITE", $"tel:{number}", ["Priority: psap-callback"]);

        var callback = network.Psap.Send(CallBack(network.Psap, "202-555-0177"), _site.Sip("gateway"));
        var got = await trunk.RequestAsync("INVITE");
        got.Reply(200, [trunk.Contact]);

        Assert.Equal(($"{trunk.Uri};user=phone", 200), (got.Uri, (await network.Psap.FinalAsync(callback)).Status));
        Assert.Equal(404, (await network.Psap.AskAsync(_site.Sip("gateway"), CallBack(network.Psap, "+19005550100"))).Status);
        var stranger = _site.Peer("stranger", "127.0.0.2");
        Assert.Equal(403, (await stranger.AskAsync(_site.Sip("gateway"), CallBack(stranger, "+12025550177"))).Status);
    }

    [Fact]
    public async Task SubscriberFile_ChangedBehindALink_IsReadAgainWithoutARestart()
    {
        await File.AppendAllTextAsync(_site.Files.PathOf("subscribers.csv"), "\n+15855550111,43.2,-77.6,,\n");
        await Eventually.True(() => _site.LogOf("gateway").Contains("Read 4 subscribers"));
        var caller = _site.Peer("+15855550111");

        Assert.Equal("monroe", PsapOf(await network.DeliverAsync(caller, caller.Build("INVITE", "sip:911@gw"))));
    }
}
