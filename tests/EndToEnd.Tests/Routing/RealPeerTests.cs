using System.Net;
using System.Net.Sockets;

namespace Ng911.EndToEnd.Tests;

public sealed class RealPeerTests : IDisposable
{
    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Fact]
    public async Task Sipp_Dials911AtTheGateway_BaresipAtTheRightPsapRingsAndHearsItsTone()
    {
        var boundaries = _site.Squares(
            "psaps.geojson",
            (Rochester, _site.Uri("monroe"), "urn:service:sos"),
            (Seattle, _site.Uri("king"), "urn:service:sos"));
        var subscribers = _site.Files.Write("subscribers.csv", "id,latitude,longitude\n206 555 0142,47.6062,-122.3321\n");
        await _site.Add("lost", "Lost", new { Boundaries = boundaries })
            .Add("esrp", "Esrp", new
            {
                Lost = _site.Url("lost", "/lost"),
                LostTimeout = "00:00:20",
                DefaultRoute = _site.Uri("monroe"),
            })
            .Add("gateway", "BorderGateway", new { DefaultRoute = _site.Uri("esrp"), Subscribers = subscribers })
            .Add("monroe", "Psapd").Add("king", "Psapd")
            .StartAsync();
        var wrong = _site.Own(await Baresip.RegisterAsync(_site.Sip("monroe"), await _site.AddUserAsync("ann", "monroe"), 700));
        var right = _site.Own(await Baresip.RegisterAsync(_site.Sip("king"), await _site.AddUserAsync("bob", "king"), 700));

        var sipp = Sipp.Call("plain-911", _site.Sip("gateway"), "-s", "+12065550142", "-m", "1", "-d", "3000");
        await Sipp.SucceedsAsync(_site.Own(sipp));

        await right.HearsAsync(440);
        Assert.Contains("+12065550142", right.Log);
        Assert.DoesNotContain("+12065550142", wrong.Log);
    }

    [Fact]
    public async Task Sipp_AFifthOfDatagramsDroppedOnBothSides_EveryCallCompletes()
    {
        var psapPort = Ports.Free();
        var psap = _site.Own(Sipp.Start("psap", psapPort, "-m", "30", "-default_behaviors", "all,-abortunexp"));
        var toPsap = _site.Own(new LossyLink(new IPEndPoint(IPAddress.Loopback, psapPort), seed: 1));
        await _site.Add("esrp", "Esrp", new { DefaultRoute = $"sip:psap@{toPsap.Entry};transport=udp" })
            .Add("gateway", "BorderGateway", new { DefaultRoute = _site.Uri("esrp") })
            .StartAsync();
        var toGateway = _site.Own(new LossyLink(_site.Sip("gateway"), seed: 2));

        var caller = _site.Own(Sipp.Call(
            "located-call", toGateway.Entry, "-key", "lat", "43", "-key", "lon", "-77", "-m", "30", "-r", "30",
            "-max_retrans", "10", "-default_behaviors", "all,-abortunexp"));

        await Sipp.SucceedsAsync(caller);
        await Sipp.SucceedsAsync(psap);
        Assert.True(toGateway.Dropped > 10 && toPsap.Dropped > 3, $"Only {toGateway.Dropped} and {toPsap.Dropped} were dropped.");
    }

    [Fact]
    public async Task Kamailio_AsTheEsrp_AsksOurLostAndCarriesTheGatewaysCallToPsapd()
    {
        var esrp = _site.Sip("kamailio");
        var subscribers = _site.Files.Write(
            "subscribers.csv", "id,latitude,longitude,radius_m\n+15855550101,43.1566,-77.6088,30\n");
        var boundaries = _site.Squares("psaps.geojson", (Rochester, _site.Uri("psap"), "urn:service:sos"));
        await _site.Add("lost", "Lost", new { Boundaries = boundaries })
            .Add("gateway", "BorderGateway", new { DefaultRoute = $"sip:esrp@{esrp}", Subscribers = subscribers })
            .Add("psap", "Psapd")
            .StartAsync();
        await Kamailio.StartAsync(_site, esrp, ["tm", "sl", "rr", "pv", "textops", "siputils", "http_client", "lost"], $$"""
            modparam("http_client", "query_result", 0)
            modparam("http_client", "httpcon", "ours=>{{_site.Url("lost", "/lost")}}")
            request_route {
              if (has_totag()) { loose_route(); t_relay(); exit; }
              $var(code) = lost_query("ours", "$var(psap)", "$var(name)", "$var(error)");
              if ($var(code) != 200) { sl_send_reply("404", "Unmapped"); exit; }
              remove_hf("Route");
              record_route();
              $du = $var(psap);
              t_relay();
            }
            """);

        var sipp = Sipp.Call("plain-911", _site.Sip("gateway"), "-s", "+15855550101", "-m", "3", "-d", "200");
        await Sipp.SucceedsAsync(_site.Own(sipp));

        await Eventually.True(() => _site.LogOf("psap").Split("ended: Abandoned").Length == 4);
    }

    /// <summary>
    /// Passes datagrams between one client and a server, and drops a fifth of them each way. None is dropped more than twice:
    /// SIPp forgets an ended call after four seconds, so a longer run of losses would fail whatever the proxies did.
    /// </summary>
    private sealed class LossyLink : IDisposable
    {
        private readonly UdpClient _socket = new(new IPEndPoint(IPAddress.Loopback, 0));

        public LossyLink(IPEndPoint server, int seed) => _ = Task.Run(async () =>
        {
            var (random, client) = (new Random(seed), server);
            Dictionary<string, int> losses = [];
            while (true)
            {
                var datagram = await _socket.ReceiveAsync();
                client = datagram.RemoteEndPoint.Equals(server) ? client : datagram.RemoteEndPoint;
                var content = Convert.ToBase64String(datagram.Buffer);
                if (random.NextDouble() < 0.2 && losses.GetValueOrDefault(content) < 2)
                {
                    losses[content] = losses.GetValueOrDefault(content) + 1;
                    Dropped++;
                }
                else
                {
                    await _socket.SendAsync(datagram.Buffer, datagram.RemoteEndPoint.Equals(server) ? client : server);
                }
            }
        });

        public IPEndPoint Entry => (IPEndPoint)_socket.Client.LocalEndPoint!;

        public int Dropped { get; private set; }

        public void Dispose() => _socket.Dispose();
    }
}
