using System.Net;
using System.Net.Sockets;

namespace Ng911.EndToEnd.Tests;

/// <summary>A service that has just started knows no mapping and no address to fall back on.</summary>
public class FirstCallTests : CentreTest
{
    [Theory]
    [InlineData("Esrp")]
    [InlineData("BorderGateway")]
    [InlineData("SmsGateway")]
    public async Task Requests_AreNotAnsweredUntilTheWarmUpIsOver(string kind)
    {
        // A LoST server that never answers draws the warm-up out to its limit of a second.
        using var lost = new TcpListener(IPAddress.Loopback, 0);
        lost.Start();
        var peer = Site.Peer("peer");
        var starting = Site.Add("router", kind, new { Lost = $"http://{lost.LocalEndpoint}/lost", DefaultRoute = peer.Uri })
            .StartAsync();
        using var warmUp = await lost.AcceptSocketAsync().WaitAsync(Eventually.Limit);

        await Eventually.True(() =>
        {
            peer.Send(peer.Build("OPTIONS", Site.Uri("router")), Site.Sip("router"));
            return peer.Heard.Count > 0;
        });

        Assert.Matches("^[1-9]", peer.Heard[0]["Ng911-Uptime"]);
        await starting;
    }

    [Fact]
    public async Task Call_WhoseFirstDnsQueryIsLost_StillReachesItsNextHop()
    {
        var (psap, caller) = (Site.Peer("psap"), Site.Peer("caller"));
        var dns = IPEndPoint.Parse(await Dnsmasq.StartAsync(Site, Dnsmasq.Srv("_sip._udp.psap.test", psap.EndPoint, 0)));
        using var lossy = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        _ = RelayAllButTheFirstAsync(lossy, dns);
        var esrp = new { DefaultRoute = "sip:sos@psap.test", DnsServers = $"{lossy.Client.LocalEndPoint}" };
        await Site.Add("esrp", "Esrp", esrp).StartAsync();

        var invite = caller.Send(caller.Build("INVITE", "urn:service:sos"), Site.Sip("esrp"));

        Assert.Equal(invite.CallId, (await psap.RequestAsync("INVITE")).CallId);
    }

    private static async Task RelayAllButTheFirstAsync(UdpClient front, IPEndPoint server)
    {
        using var back = new UdpClient(new IPEndPoint(IPAddress.Loopback, 0));
        await front.ReceiveAsync();
        while (true)
        {
            var query = await front.ReceiveAsync();
            await back.SendAsync(query.Buffer, server);
            await front.SendAsync((await back.ReceiveAsync()).Buffer, query.RemoteEndPoint);
        }
    }
}
