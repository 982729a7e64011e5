using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using static Ng911.EndToEnd.Tests.Rescue.RescueSite;

namespace Ng911.EndToEnd.Tests.Rescue;

public sealed class PositionsTests(Postgres postgres) : CentreTest, IClassFixture<Postgres>
{
    private const string Ann = "+15855550101";

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task PositionsAndMessages_ByEveryPhoneRoute_OutlastAKill(bool onPostgres)
    {
        Site.Configuration["Database"] = onPostgres ? postgres.ConnectionString : null;
        var rescue = new RescueSite(Site);
        await Task.WhenAll(Site.StartAsync("rescue"), Site.StartAsync("sms"));
        await rescue.OpenAsync();
        var token = await rescue.CallOutAsync("ann", Ann);
        var phone = new Api(Site.Url("rescue", "/api/field"), token);
        await phone.DoAsync("POST /answers", new { id = "a", attendance = "accepted" });
        var start = DateTimeOffset.FromUnixTimeSeconds(DateTimeOffset.UtcNow.ToUnixTimeSeconds() - 20);
        string Stamp(int second) => start.AddSeconds(second).UtcDateTime.ToString("O");

        await phone.DoAsync("POST /points", new[] { new { at = Stamp(1), spot = Spot(43.1, -77.6) } });
        await Site.Client.GetStringAsync(Site.Url(
            "rescue", $"/osmand?id={token}&lat=43.2&lon=-77.6&timestamp={start.ToUnixTimeMilliseconds() + 2000}&hdop=7"));
        var traccar = JsonSerializer.Serialize(
            new { device_id = token, location = new { timestamp = Stamp(3), coords = Spot(43.3, -77.6) } });
        (await rescue.PostAsync("/osmand", traccar, "", "application/json")).EnsureSuccessStatusCode();
        var track = string.Concat(
            new[] { 3, 4 }.Select(second => $"""<trkpt lat="43.{second}" lon="-77.6"><time>{Stamp(second)}</time></trkpt>"""));
        var upload = await rescue.PostAsync(
            $"/api{rescue.Path}/gpx?person=ann", $"<gpx><trk><trkseg>{track}</trkseg></trk></gpx>", rescue.Api.Token!);
        Assert.Equal("""{"added":1,"duplicates":1,"refused":0}""", await upload.Content.ReadAsStringAsync());
        await rescue.DoAsync("POST", "/messages", new { text = "Go north" });
        await phone.DoAsync("POST /reports", new { id = "b", kind = "help", text = "Fell" });
        Site.Kill("rescue");
        await rescue.TextFromAsync(Ann, "geo:43.5,-77.6;u=9");
        await Site.StartAsync("rescue");

        var api = await Api.SignInAsync(Site, "rescue", rescue.Login);
        var points = await api.UntilAsync($"{rescue.Path}/points", all => all.AsArray().Count == 5);
        Assert.Equal(
            ["page 43.1", "osmand 43.2", "osmand 43.3", "gpx 43.4", "sms 43.5"],
            points.AsArray().Select(point => $"{point!["source"]} {point["spot"]!["latitude"]}"));
        Assert.Equal("Fell", (string?)(await api.DoAsync("GET /board"))["unread"]![0]!["text"]);
        Assert.Equal("Go north", (string?)(await phone.DoAsync("GET "))["briefing"]!["messages"]![0]!["text"]);
        await rescue.TextToAsync(Ann, "Go north");
        Assert.Equal(401, await phone.StatusAsync("GET /../board"));
        Assert.Equal(
            HttpStatusCode.Unauthorized, (await Site.Client.GetAsync(Site.Url("rescue", "/osmand?id=1&lat=1&lon=1"))).StatusCode);
    }

    [Fact]
    public async Task Texts_ToTheRescueNumberAndTo911_FromOnePhoneStayApart()
    {
        var rescue = new RescueSite(Site);
        await Site.Add("psap", "Psapd").StartAsync();
        await rescue.OpenAsync();
        var (_, psap) = await SeatAsync("sue", 0, "supervisor");
        await rescue.TextFromAsync(Ann, "My house is on fire", to: "911");
        await rescue.CallOutAsync("ann", Ann);

        await rescue.TextFromAsync(Ann, "No");
        await rescue.TextFromAsync("+15855550177", "Is this the police?");

        await rescue.LogsAsync("ann declines");
        await rescue.TextToAsync("+15855550177", "call or text 911");
        var call = $"/calls/{Assert.Single((await psap.UntilAsync("/calls", all => all.AsArray().Count > 0)).AsArray())!["id"]}";
        await psap.DoAsync($"POST {call}/answer");
        await psap.DoAsync($"POST {call}/text", new { text = "Get out now" });
        await rescue.TextToAsync(Ann, "Get out now", from: "911");
        Assert.DoesNotContain("No", await psap.TimelineAsync(call, "text"));

        await Site.Client.GetStringAsync((await rescue.TextToAsync(Ann, "call-out", "dlr-url")).Replace("%d", "2"));
        await rescue.LogsAsync("A text to ann was not delivered");
    }

    [Fact]
    public async Task SarontarTerminal_IsBriefedAndHeardAndItsPhotoIsPutTogether()
    {
        var port = Ports.Free();
        var rescue = new RescueSite(
            Site, new { Sarontar = new { Listen = $"127.0.0.1:{port}", Networks = "127.0.0.1", TimeZone = "Europe/Vienna" } });
        await Site.StartAsync("rescue");
        await rescue.OpenAsync();
        var corners = Enumerable.Range(0, 80)
            .Select(step => Spot(47.1 + (0.01 * double.SinPi(step / 40.0)), 15.5 + (0.01 * double.CosPi(step / 40.0))));
        await rescue.DoAsync(
            "POST",
            "/teams",
            new { id = "t", name = "Alpha", members = new JsonArray(), callsigns = new JsonArray(), terminal = 16 });
        await rescue.DoAsync("POST", "/sectors", new { id = "s", name = "S", corners });
        await rescue.DoAsync("POST", "/markers", new { id = "m", name = "Hut", at = Spot(47.06985, 15.46706) });
        await rescue.DoAsync("PUT", "/teams/t/sector", new { sector = "s" });
        using var terminal = new TcpClient("127.0.0.1", port);
        using var heard = new StreamReader(terminal.GetStream(), Encoding.Latin1);
        async Task<string> ExpectAsync(string start) =>
            await heard.ReadLineAsync().WaitAsync(Eventually.Limit) is { } line
                && line.StartsWith(start, StringComparison.Ordinal) ? line : await ExpectAsync(start);
        void Say(string body) =>
            terminal.Client.Send(Encoding.Latin1.GetBytes($"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n"));
        var (now, clock) = ClockInVienna();

        Say($"MTPOS,16,{clock},47.09600,015.47440,0434.6,000,1");
        Assert.InRange(int.Parse((await ExpectAsync("$EZSCT,16")).Split(',')[4], CultureInfo.InvariantCulture), 2, 9);
        Assert.Contains("47.06985,015.46706", await ExpectAsync("$EZPOI,16"));
        await rescue.DoAsync("POST", "/messages", new { team = "t", text = "Zur Hütte" });
        Assert.Contains("Zur Hütte", await ExpectAsync("$EZTXT,16"));
        (now, clock) = ClockInVienna();
        Say($"MTSTA,16,{clock},47.09600,015.47440,02,");
        Say("MTPHO,16,a.gif,002,001,second half");
        Say("MTPHO,16,a.gif,002,000,GIF89a first half ");
        Say($"MTSTA,16,{clock},47.09600,015.47440,00,Lawine");

        var view = await rescue.LogsAsync("Help Alpha Terminal 16: Lawine");
        Assert.Equal("later", (string?)view["messages"]![0]!["replies"]![0]!["reply"]);
        Assert.Equal(now.ToUnixTimeSeconds(), ((DateTimeOffset)view["trackers"]![0]!["latest"]!["at"]!).ToUnixTimeSeconds());
        var photo = await rescue.Api.SendAsync(
            $"GET {rescue.Path}/photos/{view["log"]!.AsArray().Single(line => (bool)line!["hasPhoto"]!)!["id"]}");
        Assert.Equal("GIF89a first half second half", await photo.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task KissTracker_OfATeamIsFollowedWithItsRecoveredPointAndGdalReadsTheExports()
    {
        using var modem = new TcpListener(IPAddress.Loopback, 0);
        modem.Start();
        var rescue = new RescueSite(Site, new { Kiss = $"{modem.LocalEndpoint}" });
        await Site.StartAsync("rescue");
        await rescue.OpenAsync();
        await rescue.DoAsync(
            "POST", "/teams", new { id = "t", name = "Alpha", members = new JsonArray(), callsigns = new JsonArray("n0call-7") });
        await rescue.DoAsync(
            "POST",
            "/sectors",
            new { id = "s", name = "S<&>", corners = new[] { Spot(43, -77), Spot(43.1, -77), Spot(43, -76.9) } });
        using var radio = await modem.AcceptSocketAsync().WaitAsync(Eventually.Limit);
        static IEnumerable<byte> Address(string name, int last) =>
            name.PadRight(6).Select(letter => (byte)(letter << 1)).Append((byte)(0x60 | last));
        void Transmit(int ssid, string text) =>
            radio.Send(
                [0xC0, 0, .. Address("APZ911", 0), .. Address("N0CALL", (ssid << 1) | 1), 3, 0xF0, .. Encoding.ASCII.GetBytes(
                    text), 0xC0]);
        var now = DateTimeOffset.UtcNow;

        Transmit(9, "!4400.00N/07700.00W[");
        Transmit(7, $"/{now:HHmmss}h4303.00N/07659.40W[/*6CACV/04");

        var points = (await rescue.Api.UntilAsync($"{rescue.Path}/points", all => all.AsArray().Count > 0)).AsArray();
        Assert.Equal(
            ["recovered -382 43.05149 -76.99712", "aprs 0 43.05000 -76.99000"],
            points.Select(
                point => $"{point!["source"]} {((DateTimeOffset)point["at"]!).ToUnixTimeSeconds() - now.ToUnixTimeSeconds()} "
                + $"{(double)point["spot"]!["latitude"]!:F5} {(double)point["spot"]!["longitude"]!:F5}"));
        foreach (var format in (string[])["gpx", "geojson"])
        {
            var export = await (await rescue.Api.SendAsync($"GET {rescue.Path}/export.{format}")).Content.ReadAsByteArrayAsync();
            var read = await ChildProcess.OutputOfAsync("ogrinfo", "-al", "-q", Site.Files.Write($"export.{format}", export));
            Assert.Contains("-76.99712 43.05149,-76.99 43.05", read);
            Assert.Contains("= S<&>", read);
        }
    }

    private static (DateTimeOffset Now, string Clock) ClockInVienna()
    {
        var now = TimeZoneInfo.ConvertTimeBySystemTimeZoneId(DateTimeOffset.UtcNow, "Europe/Vienna");
        return (now, now.ToString("yyyyMMdd HHmmss", CultureInfo.InvariantCulture));
    }
}
