using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Ng911.EndToEnd.Tests;

public class LocationSourceTests : CentreTest
{
    [Fact]
    public async Task Call_OnALinkWithDnsmasqAndLldpd_LearnsItsLocationFromEach()
    {
        string[] unshare = ["unshare", "--net", "--mount", "--pid", "--fork", "--mount-proc", "--kill-child"];
        string[] call = [Site.Launcher, "call", "--dhcp", "desk", "--lldp", "desk", "--lost", "http://127.0.0.1:9/lost"];

        using var run = await ChildProcess.RunAsync(
            Environment.IsPrivilegedProcess ? "env" : "sudo",
            [.. unshare, "bash", Repository.PathOf("tests/EndToEnd.Tests/Calling/link.sh"), .. call]);

        Assert.Matches(@"DHCP gives 30 Church, floor 7.*-33\.85701, 151\.21520", run.Output + run.Errors);
        Assert.Matches(@"LLDP-MED gives .*5.*Main.*floor 3.*43\.156[56]\d, -77\.608[78]\d", run.Output + run.Errors);
    }

    [Fact]
    public async Task Text_WithGpsdAndAVaguerLocationServer_SendsGpsdsFix()
    {
        var (psap, port) = (Site.Peer("psap"), Ports.Free());
        var lis = Site.Own(new WebServer(_ => Task.FromResult<string?>(Pidf(Seattle, radius: 2000))));
        var receiver = Site.Own(new TcpListener(IPAddress.Loopback, 0));
        receiver.Start();
        Site.Own(new ChildProcess("/usr/sbin/gpsd", ["-N", "-n", "-b", "-S", $"{port}", $"tcp://{receiver.LocalEndpoint}"]));
        using var line = await receiver.AcceptSocketAsync().WaitAsync(Eventually.Limit);
        await Sms.TextSite.ListeningAsync(port);
        var texter = Site.Own(new ChildProcess(
            Site.Launcher,
            ["text", "help", "--proxy", psap.Uri, "--gps", $"gpsd://127.0.0.1:{port}", "--held", lis.Url, "--seconds", "60"]));
        psap.Intercept = message => message.Reply(200) is null;

        var second = 0;
        await Eventually.True(() => line.Send(Encoding.ASCII.GetBytes(Sentences.Gga(second++ % 3600, 43.1566, -77.6088))) > 0
            && psap.Heard.Any(message => message.Body.Contains("43.1566 -77.6088 130")));

        await Eventually.True(() => texter.Output.Contains("HELD gives"));
        Assert.Contains("tel:+12025550100", lis.Requests.First().Body);
        await Eventually.True(() => lis.Requests.Count > 1);
        Assert.Collection(
            lis.Requests.Take(2),
            quick => Assert.Contains("emergencyRouting", quick.Body),
            best => Assert.Contains("emergencyDispatch", best.Body));
    }

    [CorpusFact]
    public async Task Beacon_PassedBeforeAnElevatorRide_GivesTheFloorToCountFrom()
    {
        var psap = Site.Peer("psap");
        psap.Intercept = message => message.Reply(200) is null;
        string[] ride = [Corpus.PathOf("indoor/elevator.csv"), "--floor-height", "4.65", "--beacon", "0.5=20"];

        var report = await ChildProcess.OutputOfAsync(Site.Launcher, ["indoor", .. ride]);
        Site.Own(new ChildProcess(
            Site.Launcher,
            ["text", "help", "--proxy", psap.Uri, "--at", "43,-77", "--seconds", "60", "--speed", "20", "--trace", .. ride]));

        Assert.Contains("Estimated floor: 19 ", report);
        await psap.ExpectAsync(message => message.Body.Contains("FLR>19<"), "floor 19");
    }

    [Fact]
    public async Task Call_WhenLostHasFailedSinceItsFirstAnswer_GoesWhereThatSaid()
    {
        var (psap, asked) = (Site.Peer("psap"), 0);
        var lost = Site.Own(new WebServer(_ => Task.FromResult<string?>(asked++ > 0 ? "Out of order" : $"""
            <findServiceResponse xmlns="urn:ietf:params:xml:ns:lost1">
              <mapping expires="NO-CACHE" lastUpdated="2020-01-01T00:00:00Z" source="a.example" sourceId="7">
                <service>urn:service:sos</service><uri>{psap.Uri}</uri>
              </mapping>
            </findServiceResponse>
            """)));
        var drive = Site.Files.Write(
            "drive.nmea",
            string.Concat(Enumerable.Range(0, 30).Select(second => Sentences.Gga(second, 43, -77 + (second * 0.01)))));

        var call = Site.Own(new ChildProcess(
            Site.Launcher, ["call", "--gps", drive, "--speed", "3", "--after", "5", "--lost", $"{lost.Url}/lost"]));

        await psap.RequestAsync("INVITE");
        await Eventually.True(() => call.Output.Contains("LoST gave no mapping"));
    }

    [Fact]
    public async Task Call_AfterADriveOverABorder_HasAskedLostTwiceAndGoesToTheSecondPsap()
    {
        var psap = Site.Peer("psap");
        var boundaries = Site.Squares(
            "psaps.geojson",
            ((43, -78), $"sip:west@{psap.EndPoint}", "urn:service:sos"),
            ((43, -77), $"sip:east@{psap.EndPoint}", "urn:service:sos"));
        await Site.Add("lost", "Lost", new { Boundaries = boundaries }).StartAsync();
        var drive = Site.Files.Write(
            "drive.nmea",
            string.Concat(Enumerable.Range(0, 30).Select(second => Sentences.Gga(second, 43, -77.705 + (second * 0.01)))));
        psap.Intercept = message => message.Method == "INVITE" && message.Reply(486) is null;

        var call = Site.Own(await ChildProcess.RunAsync(
            Site.Launcher, "call", "--gps", drive, "--speed", "10", "--after", "5", "--lost", Site.Url("lost", "/lost")));

        Assert.Equal("east", RoutingSite.PsapOf(await psap.RequestAsync("INVITE")));
        Assert.Matches(
            "^[^\n]*GPS gives[^\n]*\n[^\n]*LoST maps the location to sip:west[^\n]*\n[^\n]*LoST maps the location to "
            + "sip:east[^\n]*\n[^\n]*INVITE", call.Output);
    }
}
