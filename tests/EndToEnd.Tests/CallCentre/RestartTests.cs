using System.Globalization;

namespace Ng911.EndToEnd.Tests;

public class RestartTests(Postgres postgres) : CentreTest, IClassFixture<Postgres>
{
    [Fact]
    public async Task Restart_WhileAPeersTcpConnectionLingers_ListensAgainAtOnce()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var peer = Site.Peer("carrier");
        var options = peer.Build("OPTIONS", Site.Uri("psap"));
        peer.Connect(Site.Sip("psap")).Send(options.ToBytes());
        await peer.FinalAsync(options);

        Site.Kill("psap");
        await Site.StartAsync("psap");

        Assert.Equal(200, (await peer.AskAsync(Site.Sip("psap"), peer.Build("OPTIONS", Site.Uri("psap")))).Status);
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgres")]
    public async Task Psapd_KilledInMidCall_KeepsTheRecordingTheLogThePhonesAndOwesACallback(string database)
    {
        Site.Configuration["Database"] = database == "postgres" ? postgres.ConnectionString : null;
        await Site.Add("psap", "Psapd").StartAsync();
        var (away, _) = await SeatAsync("away", 0);
        var (sue, api) = await SeatAsync("sue", 0, "supervisor");
        await api.DoAsync("PUT /call-takers/away/status", new { status = "away" });
        var caller = Caller(2500).Dial(Site.Sip("psap"), Rochester, headers: "P-Asserted-Identity: \"a\0b\" <tel:+12025550101>");
        await caller.ConnectAsync();
        await Eventually.True(async () => Recordings("*.wav") is [var file] && await Sounds.SecondsOfAsync(file, 2500) >= 1);
        var (ann, annsApi) = await SeatAsync("ann", 700);
        await ann.PickUpAsync();
        var call = await api.CallOfAsync(caller);
        await annsApi.DoAsync($"PUT {call}/notes", new { text = "'); DROP TABLE calls; --" });
        await api.DoAsync("GET /log");

        Site.Kill("psap");
        var length = await ChildProcess.OutputOfAsync(
            "ffprobe", "-v", "error", "-show_entries", "format=duration", "-of", "csv=p=0", Recordings("*.wav").Single());
        await Site.StartAsync();

        Assert.InRange(double.Parse(length, CultureInfo.InvariantCulture), 1, 120);
        Assert.Equal("cut-off", (string?)Assert.Single((await api.DoAsync("GET /callbacks")).AsArray())!["reason"]);
        var logged = await api.DoAsync($"GET {call}");
        Assert.Equal(
            ("ann", 43.1566),
            ((string?)logged["call"]!["answeredBy"], (double)logged["trail"]![0]!["place"]!["latitude"]!));
        Assert.Equal("'); DROP TABLE calls; --", (string?)logged["incident"]!["notes"]![0]!["text"]);
        Assert.Single(logged["recordings"]!.AsArray());
        await Caller(400).Dial(Site.Sip("psap"), Rochester).Peer.ExpectAsync(message => message.Status == 180, "ringing");
        await ann.PickUpAsync();
        Assert.DoesNotContain(away.Peer.Heard.Concat(sue.Peer.Heard), message => message.Method == "INVITE");
    }

    [Fact]
    public async Task Psapd_WithNoDiskForRecordings_StillTakesCalls()
    {
        await Site.Add("psap", "Psapd", new { Recordings = Site.Files.Write("not-a-folder", "") }).StartAsync();

        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);

        await caller.ConnectAsync();
        await caller.Line.HearsSpeechAsync();
        Assert.Equal(0, await Site.StopAsync("psap"));
        await caller.Dialog.ExpectByeAsync();
    }

    [Fact]
    public async Task Psapd_StartedWithNoDatabase_RefusesCallsThatNobodyCouldAnswer()
    {
        Site.Configuration["Database"] = $"Host=127.0.0.1;Port={Ports.Free()};Username=ng911";
        await Site.Add("psap", "Psapd").StartAsync();
        var caller = Site.Peer("+12025550101");

        var refusal = await caller.AskAsync(Site.Sip("psap"), caller.Sos(Rochester));

        Assert.StartsWith("SIP/2.0 503 Out of service: the database cannot be read", refusal.StartLine);
        var nobody = new Api(Site.Url("psap", "/api"), null);
        Assert.Equal(503, await nobody.StatusAsync("POST /login", new { Name = "ann", Password = "perhaps right" }));
        Assert.Equal(0, await Site.StopAsync("psap"));
    }

    [Fact]
    public async Task Gateway_StartedWithNoDatabase_SendsWhatMayBeItsOwnPhoneOnToAnotherGateway()
    {
        Site.Configuration["Database"] = $"Host=127.0.0.1;Port={Ports.Free()};Username=ng911";
        var (psap, phone) = (Site.Peer("psap"), Site.Peer("desk", "127.0.0.2"));
        await Site.Add(
            "gateway", "BorderGateway", new { DefaultRoute = psap.Uri, Trunks = new { Name = "t", Networks = "127.0.0.1" } })
            .StartAsync();

        Assert.Equal(503, (await phone.AskAsync(Site.Sip("gateway"), phone.Sos(Rochester), "perhaps right")).Status);
    }
}
