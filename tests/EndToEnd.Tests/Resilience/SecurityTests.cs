using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

public class SecurityTests : CentreTest
{
    private readonly Authority _ours;
    private readonly Authority _theirs;

    public SecurityTests() => (_ours, _theirs) = (new(Site.Files, "ours"), new(Site.Files, "theirs"));

    [Fact]
    public async Task Baresip_OverTlsWithSrtp_TakesACallThatCameByTlsAndWasMappedByMutualHttps()
    {
        await SecureAsync();
        var boundaries = Site.Squares("psaps.geojson", (Rochester, $"sips:psap@{Site.Sip("psap")}", "urn:service:sos"));
        await Site.Add("lost", "Lost", new { Boundaries = boundaries, MutualTls = true })
            .Add("psap", "Psapd", new
            {
                Sip = $"tls:{Site.Sip("psap")}",
                Srtp = "require",
                Trunks = new { Name = "esrp", Certificate = "ng911.test" },
            })
            .Add("esrp", "Esrp", new
            {
                Sip = new[] { $"udp:{Site.Sip("esrp")}", $"tls:{Site.Sip("esrp")}" },
                Lost = Site.Url("lost", "/lost"),
                LostTimeout = "00:00:20",
                DefaultRoute = "sip:127.0.0.1:9",
            })
            .StartAsync();
        var ann = Site.Own(await Baresip.RegisterAsync(
            Site.Sip("psap"),
            await Site.AddUserAsync("ann", "psap"),
            700,
            account: ["mediaenc=srtp-mand"],
            config: ["module srtp.so", $"sip_cafile {_ours.Certificate}"],
            uriParameters: ";transport=tls"));

        var caller = Caller(400).Dial(Site.Sip("esrp"), Rochester);
        await caller.ConnectAsync();

        await Task.WhenAll(ann.HearsAsync(400), caller.Line.HearsAsync([700], 400));
        Assert.Matches("(?s)TLS.*SRTP is Enabled", ann.Log);
        await ann.CommandAsync("hangup");
        await caller.Dialog.ExpectByeAsync();
        Assert.Equal(HttpStatusCode.Forbidden, (await Site.Prober.PostAsync(Site.Url("lost", "/lost"), null)).StatusCode);
        using var impostor = new HttpClient(
            new SocketsHttpHandler { UseProxy = false, SslOptions = _ours.Trusting(await _theirs.IssueAsync("ng911.test")) });
        await Assert.ThrowsAsync<HttpRequestException>(() => impostor.PostAsync(Site.Url("lost", "/lost"), null));
    }

    [Fact]
    public async Task Trunk_KnownByItsCertificate_AdmitsNoOtherAndARenewalNeedsNoRestart()
    {
        await SecureAsync();
        var trunk = new { Name = "carrier", Certificate = "carrier.test" };
        await Site.Add("esrp", "Esrp", new { Sip = $"tls:{Site.Sip("esrp")}", DefaultRoute = "sip:127.0.0.1:9", Trunks = trunk })
            .StartAsync();
        var carrier = await _ours.IssueAsync("carrier.test");

        var (status, serial) = await AskAsync(carrier);
        Assert.Equal("SIP/2.0 200", status);
        Assert.Equal("SIP/2.0 403", (await AskAsync(await _ours.IssueAsync("another.test"))).Status);
        Assert.Equal("SIP/2.0 403", (await AskAsync(null)).Status);
        Assert.Null((await AskAsync(await _theirs.IssueAsync("carrier.test"))).Status);

        Site.Files.Write("ours-ng911.test.pem", "half written");
        Assert.Equal(serial, (await AskAsync(carrier)).Serial);
        await _ours.IssueAsync("ng911.test");
        var renewed = await AskAsync(carrier);
        Assert.Equal((status, false), (renewed.Status, renewed.Serial == serial));
    }

    [Fact]
    public async Task NextHop_WithAnUntrustedCertificate_IsToldNothingAndTheCallGoesOn()
    {
        await SecureAsync();
        var (fallback, port) = (Site.Peer("default"), Ports.Free());
        var impostor = Site.Own(new ChildProcess(
            "openssl", ["s_server", "-accept", $"127.0.0.1:{port}", "-cert", await _theirs.IssueAsync("psap.test")]));
        await Sms.TextSite.ListeningAsync(port);
        var boundaries = Site.Squares("psaps.geojson", (Rochester, $"sips:127.0.0.1:{port}", "urn:service:sos"));
        await Site.Add("lost", "Lost", new { Boundaries = boundaries })
            .Add("esrp", "Esrp", new { Lost = Site.Url("lost", "/lost"), LostTimeout = "00:00:20", DefaultRoute = fallback.Uri })
            .StartAsync();

        Caller(0).Dial(Site.Sip("esrp"), Rochester);

        Assert.Contains("TLS failed", (await fallback.RequestAsync("INVITE"))["Ng911-Route-Reason"]);
        Assert.DoesNotContain("INVITE", impostor.Output);
    }

    [Fact]
    public async Task Gateway_BehindNat_NamesItsAdvertisedAddressOutwardAndBelievesNothingThatAPhoneAsserts()
    {
        var (esrp, phone) = (Site.Peer("esrp"), Site.Peer("desk", "127.0.0.2"));
        await Site.Add("gateway", "BorderGateway", new
        {
            DefaultRoute = esrp.Uri,
            AdvertisedAddress = "127.0.0.9",
            Sip = new[] { $"udp:{Site.Sip("gateway")}", $"udp:127.0.0.9:{Site.Sip("gateway").Port}" },
            InsideNetworks = "127.0.0.1",
            Trunks = new { Name = "carrier", Networks = "127.0.0.1" },
        }).StartAsync();
        await phone.RegisterAsync(Site.Sip("gateway"), (await Site.AddUserAsync("desk", "gateway")).SipPassword);
        string[] claims =
        [
            "P-Asserted-Identity: <sip:forged@example.org>", "Ng911-Route-Reason: <sip:forged@x>;basis=lastresort",
            "Call-Info: <urn:emergency:uid:incidentid:forged:x.example>;purpose=emergency-IncidentId, <cid:crash@x>;purpose=info",
        ];

        phone.Send(phone.Sos(Rochester, headers: claims), Site.Sip("gateway"));

        var routed = await esrp.RequestAsync("INVITE");
        Assert.DoesNotContain("forged", routed.Text);
        Assert.Contains("<cid:crash@x>", routed["Call-Info"]);
        routed.Reply(200, [esrp.Contact]);
        new PeerDialog(
            phone,
            await phone.ExpectAsync(message => message["CSeq"] == "1 INVITE" && message.Status == 200, "answer")).Send("MESSAGE",
            claims);
        Assert.DoesNotContain("forged", (await esrp.RequestAsync("MESSAGE")).Text);
        Assert.Matches(@"^<sip:[^>]*127\.0\.0\.1:[^>]+>, <sip:[^>]*127\.0\.0\.9:", routed["Record-Route"]);
    }

    private async Task SecureAsync()
    {
        var own = await _ours.IssueAsync("ng911.test");
        Site.Configuration["Tls"] = new JsonObject { ["Certificate"] = own, ["Authorities"] = _ours.Certificate };
        Site.Scheme = "https";
        Site.Prober = Site.Own(new HttpClient(new SocketsHttpHandler { UseProxy = false, SslOptions = _ours.Trusting() }));
    }

    /// <returns>The start of the answer to an OPTIONS, if one came, and the serial number that the server showed.</returns>
    private async Task<(string? Status, string? Serial)> AskAsync(string? certificate)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(Site.Sip("esrp"));
        await using var tls = new SslStream(client.GetStream());
        try
        {
            await tls.AuthenticateAsClientAsync(_ours.Trusting(certificate));
            await tls.WriteAsync(Site.Peer("carrier").Build("OPTIONS", Site.Uri("esrp")).ToBytes());
            using var reader = new StreamReader(tls);
            return ((await reader.ReadLineAsync())?[..11], tls.RemoteCertificate!.GetSerialNumberString());
        }
        catch (Exception error) when (error is IOException or AuthenticationException)
        {
            return default;
        }
    }
}
