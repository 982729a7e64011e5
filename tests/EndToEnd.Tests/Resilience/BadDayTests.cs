using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Ng911.EndToEnd.Tests;

/// <summary>A PSAP that is full, damaged or out of disk, or is sent what it has not met before.</summary>
public class BadDayTests : CentreTest
{
    [Fact]
    public async Task Psapd_WithADamagedFile_PassesCallsOnSaysWhyAndListsThemOnceRestored()
    {
        var neighbour = await StartBehindAnEsrpAsync();
        var login = await Site.AddUserAsync("ann", "psap");
        await Site.RunAsync("backup", Site.Files.PathOf("backup"), "--service", "psap");
        await Site.StopAsync("psap");
        using (var file = File.OpenHandle(Site.Files.PathOf("data/psap.db"), access: FileAccess.Write))
        {
            RandomAccess.Write(file, "not a database, and not a backup"u8, 0);
        }

        var check = await Site.RunAsync("check");
        await Site.StartAsync("psap");
        var (call, text) = (Site.Peer("+12025550180"), Site.Peer("+12025550181"));
        call.Send(call.Sos(Rochester), Site.Sip("esrp"));
        text.Send(text.Build(
            "MESSAGE", "urn:service:sos", LocatedHeaders, Located(Pidf(Rochester), ("Content-Type: text/plain", "fire"))), Site.Sip("esrp"));

        Assert.Equal((1, true), (check.ExitCode, check.Errors.Contains("psap.db is damaged")));
        Assert.Contains("the database cannot be read",
            await (await Site.Client.GetAsync(Site.Url("psap", "/readyz"))).Content.ReadAsStringAsync());
        (await neighbour.RequestAsync("INVITE")).Reply(486);
        (await neighbour.RequestAsync("MESSAGE")).Reply(200);

        // Once the ESRP has seen the PSAP fail, it no longer asks it. So this caller comes straight.
        var direct = Site.Peer("+12025550182");
        Assert.Equal(503, (await direct.AskAsync(Site.Sip("psap"), direct.Sos(Rochester))).Status);
        await Site.StopAsync("psap");
        Assert.Equal(0, (await Site.RunAsync("restore", Site.Files.PathOf("backup"), "--service", "psap")).ExitCode);
        await Site.StartAsync("psap");
        var api = await Api.SignInAsync(Site, "psap", login);
        await api.UntilAsync("/callbacks", list => Listed(list).Contains($"{direct.User} unavailable"));
        Assert.True(await Site.IsReadyAsync("psap"));
    }

    [Fact]
    public async Task Overflow_IsListedForCallbackUnlessTheNeighbourAnswers()
    {
        var neighbour = await StartBehindAnEsrpAsync(new { MaxQueue = 0 });
        var api = await Api.SignInAsync(Site, "psap", await Site.AddUserAsync("sue", "psap", "--role", "supervisor"));

        foreach (var (number, status) in new[] { ("+12025550183", 486), ("+12025550184", 200), ("+12025550185", 603) })
        {
            var caller = Site.Peer(number);
            var invite = caller.Send(caller.Sos(Rochester), Site.Sip("esrp"));
            (await neighbour.RequestAsync("INVITE", invite.CallId)).Reply(status, [neighbour.Contact]);
            await caller.FinalAsync(invite);
        }

        await api.UntilAsync(
            "/callbacks", list => Listed(list).SequenceEqual(["+12025550183 overflow", "+12025550185 overflow"]));
    }

    [Fact]
    public async Task FullDisk_CostsNoCallAlarmsTheSupervisorAndTheLogCatchesUp()
    {
        var disk = Site.Own(await SmallDisk.MountAsync(megabytes: 20));
        Site.Configuration["DataDirectory"] = disk.Folder;
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        var sue = await Api.SignInAsync(Site, "psap", await Site.AddUserAsync("sue", "psap", "--role", "supervisor"));
        static string Alarms(JsonNode board) => string.Join(' ', board["alarms"]!.AsArray().Select(alarm => alarm!["kind"]));

        disk.Fill();
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        var call = await sue.CallOfAsync(caller);

        await Task.WhenAll(ann.Line.HearsAsync([400]), caller.Line.HearsAsync([700]));
        await sue.UntilAsync("/board", board => Alarms(board).Contains("disk") && Alarms(board).Contains("recording"));
        await caller.Dialog.HangUpAsync();
        await Eventually.True(async () => Regex.IsMatch(
            await Site.Client.GetStringAsync(Site.Url("psap", "/metrics")), "recording_gaps_total{.*} [1-9]"));
        disk.MakeRoom();
        await sue.UntilAsync("/board", board => !Alarms(board).Contains("disk") && !Alarms(board).Contains("database"));
        Assert.Equal(["completed"], await sue.TimelineAsync(call, "ended"));
        Assert.Contains("s of audio", (await sue.TimelineAsync(call, "recording-gap"))[0]);
    }

    [Fact]
    public async Task Offer_OnIpv6OverAnIpv4Hop_IsAnsweredOnIpv6AndHearsTheQueue()
    {
        await Site.Add("psap", "Psapd", new { MediaAddress = new[] { "127.0.0.1", "::1" } }).StartAsync();
        using var ear = new UdpClient(new IPEndPoint(IPAddress.IPv6Loopback, 0));
        var offer = Sdp(((IPEndPoint)ear.Client.LocalEndPoint!).Port).Replace("IP4 127.0.0.1", "IP6 ::1");
        var caller = Site.Peer("+12025550186");

        var answer = await caller.AskAsync(Site.Sip("psap"), caller.Sos(Rochester, offer));

        var packet = await ear.ReceiveAsync().WaitAsync(Eventually.Limit);
        Assert.Contains("c=IN IP6 ::1\r\n", answer.Body);
        Assert.Equal($"[::1]:{answer.Find(@"m=audio (\d+)")}", $"{packet.RemoteEndPoint}");
        Assert.Contains("c=IN IP4 127.0.0.1", (await Caller(400).Dial(Site.Sip("psap"), Rochester).ConnectAsync()).Body);
    }

    [Fact]
    public async Task Baresip_TakesACallWithPreconditionsAndAnIsupPart_AndHearsTheCaller()
    {
        var subscribers = Site.Files.Write("subscribers.csv", "id,latitude,longitude\n202 555 0187,43.1566,-77.6088\n");
        await Site.Add("psap", "Psapd")
            .Add("gateway", "BorderGateway", new { DefaultRoute = Site.Uri("psap"), Subscribers = subscribers })
            .StartAsync();
        var login = await Site.AddUserAsync("ann", "psap");
        var ann = Site.Own(await Baresip.RegisterAsync(Site.Sip("psap"), login, 700));
        var (caller, line) = (Site.Peer("+12025550187"), Site.Own(new Line(400)));
        var body = Multipart(
            ("Content-Type: application/isup;version=ansi92\r\nContent-Disposition: signal;handling=optional",
                "\u0001\0\u00ff\r\n\0"),
            (SdpType, line.Sdp + "a=curr:qos local none\r\na=des:qos mandatory local sendrecv\r\n"));

        var answer = await caller.AskAsync(
            Site.Sip("gateway"), caller.Build("INVITE", "tel:911", [LocatedHeaders[1], "Require: precondition"], body));
        new PeerDialog(caller, answer).Send("ACK");
        line.Start(answer);

        await Task.WhenAll(ann.HearsAsync(400), line.HearsAsync([700]));
        var api = await Api.SignInAsync(Site, "psap", login);
        Assert.Contains(
            "application/isup", $"{(await api.DoAsync($"GET /calls/{(await api.DoAsync("GET /calls"))[0]!["id"]}"))["data"]}");
    }

    private static IEnumerable<string> Listed(JsonNode callbacks) =>
        callbacks.AsArray().Select(entry => $"{entry!["call"]!["caller"]} {entry["reason"]}");

    private async Task<SocketPeer> StartBehindAnEsrpAsync(object? psap = null)
    {
        var neighbour = Site.Peer("neighbour");
        Site.Add("psap", "Psapd", psap)
            .Add("lost", "Lost",
                new { Boundaries = Site.Squares("psaps.geojson", (Rochester, Site.Uri("psap"), "urn:service:sos")) })
            .Add(
                "esrp", "Esrp", new { Lost = Site.Url("lost", "/lost"), LostTimeout = "00:00:20", DefaultRoute = neighbour.Uri });
        await Task.WhenAll(Site.StartAsync("psap"), Site.StartAsync("lost", "esrp"));
        return neighbour;
    }
}
