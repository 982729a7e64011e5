using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ng911.EndToEnd.Tests;

public class MsrpTests : CentreTest
{
    private const string Path = "msrps://127.0.0.1:9/theirs;tcp";

    [Fact]
    public async Task Session_OverTls_TakesOnlyTheOfferedCertificateAndCarriesBothWays()
    {
        var authority = new Authority(Site.Files, "ours");
        var own = await authority.IssueAsync("psap.test");
        var carriers = await new Authority(Site.Files, "unknown").IssueAsync("carrier.test");
        await Site.Add("psap", "Psapd", new { Tls = new { Certificate = own }, MsrpHost = "psap.test" }).StartAsync();
        var (_, ann) = await SeatAsync("ann", 700);

        var answer = await OfferAsync("TCP/TLS/MSRP", await FingerprintOfAsync(carriers, "sha1"));
        var to = answer.Find(@"a=path:(\S+)");
        Assert.Matches(@"^msrps://psap\.test:\d+/", to);
        Assert.Equal(await FingerprintOfAsync(own, "sha256"), answer.Find(@"(?s)TCP/TLS/MSRP.*a=fingerprint:([^\r]+)"));
        async Task<ChildProcess> SendAsync(string text, string status, params string[] identity)
        {
            string[] verified = ["-CAfile", authority.Certificate, "-verify_hostname", "psap.test", "-verify_return_error"];
            var client = Site.Own(new ChildProcess(
                "openssl", ["s_client", "-quiet", "-connect", $"127.0.0.1:{PortOf(to)}", .. verified, .. identity]));
            await client.Input.WriteAsync(Frame(to, text));
            await Eventually.True(() => client.Output.Contains($"MSRP t1 {status}"), $"{status} for {text}");
            return client;
        }

        using var plain = await ConnectAsync(to, "127.0.0.1");
        await plain.SendAsync(Encoding.ASCII.GetBytes(Frame(to, "in the clear")));
        Assert.Contains("403", await ReadAsync(plain));
        await SendAsync("no certificate", "403");
        await SendAsync("another certificate", "403", "-cert", own);
        var carrier = await SendAsync("smoke", "200", "-cert", carriers);

        var call = $"/calls/{(await ann.DoAsync("GET /calls"))[0]!["id"]}";
        Assert.Equal(["smoke"], await ann.TimelineAsync(call, "text"));
        await ann.DoAsync($"POST {call}/text", new { text = "Get out" });
        await Eventually.True(() => carrier.Output.Contains("Get out"));
    }

    [Theory]
    [InlineData("Require", true, "TCP/MSRP")]
    [InlineData("Accept", false, "TCP/TLS/MSRP")]
    public async Task Offer_ThatTheSettingsRuleOut_IsRefusedAtOnce(string policy, bool hasCertificate, string protocol)
    {
        var own = await new Authority(Site.Files, "ours").IssueAsync("psap.test");
        object tls = hasCertificate ? new { Certificate = own } : new { };
        await Site.Add("psap", "Psapd", new { Tls = tls, MsrpTls = policy }).StartAsync();

        Assert.Equal(488, (await OfferAsync(protocol)).Status);
    }

    [Fact]
    public async Task Strangers_HoldingConnectionsAndSendingEndlessFrames_AreCutOffAndCostATexterNothing()
    {
        await Site.Add("psap", "Psapd", new { Trunks = new[] { new { Name = "esrp", Networks = "127.0.0.1" } } }).StartAsync();
        var to = (await OfferAsync("TCP/MSRP")).Find(@"a=path:(\S+)");
        using var texter = await ConnectAsync(to, "127.0.0.3");

        List<Socket> idle = [];
        while (idle.Count < 100)
        {
            idle.Add(Site.Own(await ConnectAsync(to, "127.0.0.2")));
        }

        Assert.All(await Task.WhenAll(idle.Take(69).Select(ReadAsync)), heard => Assert.Equal("", heard));
        await idle[^1].SendAsync(Encoding.ASCII.GetBytes(Frame(to.Replace(";", "0;"), new string('x', 30_000))));
        Assert.Equal("", await ReadAsync(idle[^1]));

        await texter.SendAsync(Encoding.ASCII.GetBytes(Frame(to, new string('x', 30_000))));
        Assert.Contains("t1 200", await ReadAsync(texter));
    }

    [Fact]
    public async Task Session_WithATextInItsDialogAndOneCutOff_ShowsBoth()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (_, ann) = await SeatAsync("ann", 700);
        var carrier = await Site.Own(new MsrpClient(Site.Peer("+12025550101"))).OpenAsync(Site.Sip("psap"), "*");

        Assert.Equal(200, (await carrier.Dialog.AskAsync("MESSAGE", ["Content-Type: text/plain"], "by message")).Status);
        Assert.Equal("200", await carrier.SendAsync("m1", "text/plain", "he is in the ", flag: '+'));
        carrier.Dispose();

        var texts = await ann.TimelineAsync($"/calls/{(await ann.DoAsync("GET /calls"))[0]!["id"]}", "text", count: 2);
        Assert.Equal(["by message", "he is in the \n[The rest of this message did not arrive.]"], texts);
    }

    private static int PortOf(string path) => new Uri(path).Port;

    private static string Frame(string to, string text) => $"MSRP t1 SEND\r\nTo-Path: {to}\r\nFrom-Path: {Path}\r\n"
        + $"Message-ID: m1\r\nContent-Type: text/plain\r\n\r\n{text}\r\n-------t1$\r\n";

    private static async Task<string> FingerprintOfAsync(string file, string hash)
    {
        var line = await ChildProcess.OutputOfAsync("openssl", "x509", "-in", file, "-noout", "-fingerprint", $"-{hash}");
        return $"{hash.Insert(3, "-")} {line.Split('=')[1].Trim()}";
    }

    private static async Task<Socket> ConnectAsync(string path, string from)
    {
        var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Parse(from), 0));
        await socket.ConnectAsync(IPAddress.Loopback, PortOf(path));
        return socket;
    }

    /// <summary>Empty if the connection is closed. The wait ends well before an idle connection would be.</summary>
    private static async Task<string> ReadAsync(Socket socket)
    {
        try
        {
            var buffer = new byte[4096];
            return Encoding.ASCII.GetString(buffer, 0, await socket.ReceiveAsync(buffer).WaitAsync(TimeSpan.FromSeconds(15)));
        }
        catch (SocketException)
        {
            return "";
        }
    }

    private async Task<Wire> OfferAsync(string protocol, string fingerprint = "")
    {
        var peer = Site.Peer("+12025550101");
        var offer = $"v=0\r\no=- 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\na=fingerprint:{fingerprint}\r\n"
            + $"m=message 9 {protocol} *\r\na=accept-types:*\r\na=path:{Path}\r\n";
        var answer = await peer.AskAsync(Site.Sip("psap"), peer.Sos(Rochester, offer));
        if (answer.Status == 200)
        {
            new PeerDialog(peer, answer).Send("ACK");
        }

        return answer;
    }
}
