namespace Ng911.EndToEnd.Tests;

/// <summary>Whom the gateway believes. The carrier is at 127.0.0.2, and one peer stands for the ESRP.</summary>
public class BorderTests : CentreTest
{
    private readonly SocketPeer _esrp;
    private readonly SocketPeer _carrier;

    public BorderTests() => (_esrp, _carrier) = (Site.Peer("esrp"), Site.Peer("+12025550170", "127.0.0.2"));

    [Fact]
    public async Task Trunks_OneDedicatedAndOneNot_DifferOnlyOnAnOrdinaryNumber()
    {
        var legacy = Site.Peer("+12025550171", "127.0.0.3");
        object[] trunks =
            [new { Name = "carrier", Networks = "127.0.0.2" }, new { Name = "legacy", Networks = "127.0.0.3", Dedicated = true }];
        await Site.Add("gateway", "BorderGateway", new { DefaultRoute = _esrp.Uri, Trunks = trunks }).StartAsync();

        Assert.Equal(
            403, (await _carrier.AskAsync(Site.Sip("gateway"), _carrier.Sos(Rochester, uri: "tel:+15855550123"))).Status);
        foreach (var (sender, target) in
            new[] { (legacy, "tel:+15855550123"), (_carrier, "urn:nena:sos"), (_carrier, "sip:e911@gw.test") })
        {
            var invite = sender.Send(sender.Sos(Rochester, uri: target), Site.Sip("gateway"));
            var routed = await _esrp.RequestAsync("INVITE", invite.CallId);
            routed.Reply(200, [_esrp.Contact]);
            Assert.Equal(("urn:service:sos", $"<{target}>"), (routed.Uri, routed["To"]));
            Assert.Contains("presumed an emergency", routed["Ng911-Route-Reason"]);
        }
    }

    [Theory]
    [InlineData(null, false)]
    [InlineData("127.0.0.9", false)]
    [InlineData("127.0.0.2", true)]
    public async Task Callback_FromATrunk_IsCarriedOnlyIfItsNetworkIsUnderPsaps(string? psaps, bool isCarried)
    {
        var other = Site.Peer("other", "127.0.0.3");
        object[] trunks =
        [
            new { Name = "carrier", Networks = new[] { "127.0.0.2", "198.51.100.0/28" } },
            new { Name = "other", Networks = "127.0.0.3", Address = other.Uri },
        ];
        await Site.Add("gateway", "BorderGateway", new { DefaultRoute = _esrp.Uri, Trunks = trunks, Psaps = psaps }).StartAsync();
        other.Intercept = invite => invite.Method == "INVITE" && invite.Reply(200, [other.Contact]) is not null;

        var response = await _carrier.AskAsync(
            Site.Sip("gateway"), _carrier.Build("INVITE", "tel:+19005550199", ["Priority: psap-callback"]));

        Assert.Equal(isCarried ? 200 : 403, response.Status);
        Assert.Equal(psaps is null, (await Site.RunAsync("check")).Output.Contains("warning: Psaps is not set"));
    }

    [Fact]
    public async Task Phone_WhosePasswordIsReset_IsNoLongerBelievedOrCalledBack()
    {
        var (phone, psap) = (Site.Peer("+12025550172", "127.0.0.4"), Site.Peer("psap"));
        await Site.Add("gateway", "BorderGateway",
            new { DefaultRoute = _esrp.Uri, Trunks = new { Name = "t", Networks = "127.0.0.1" } })
            .StartAsync();
        await phone.RegisterAsync(Site.Sip("gateway"), (await Site.AddUserAsync(phone.User, "gateway")).SipPassword);
        async Task<int> ProbeAsync() =>
            (await phone.AskAsync(Site.Sip("gateway"), phone.Build("OPTIONS", Site.Uri("gateway")))).Status;
        Assert.Equal(200, await ProbeAsync());

        await Site.RunAsync("user", "reset", phone.User, "--service", "gateway");

        await Eventually.True(async () => await ProbeAsync() == 407);
        var callback = psap.Build("INVITE", $"tel:{phone.User}", ["Priority: psap-callback"]);
        Assert.Equal(404, (await psap.AskAsync(Site.Sip("gateway"), callback)).Status);
    }
}
