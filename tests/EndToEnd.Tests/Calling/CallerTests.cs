using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

public class CallerTests(Chromium chromium) : ConsoleTest(chromium)
{
    [Fact]
    public async Task Call_WithAudioKeysTextAndCrashData_DeliversEachRecordsTheAnswerAndTakesTheCallback()
    {
        await Site.Add("psap", "Psapd").Add("gateway", "BorderGateway", new { DefaultRoute = Site.Uri("psap") }).StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var (spoken, heard) = (Site.Files.PathOf("spoken.wav"), Site.Files.PathOf("heard.wav"));
        await ChildProcess.OutputOfAsync("sox", "-n", "-r", "44100", spoken, "synth", "60", "sine", "1500", "vol", "0.25");
        var crash = Site.Files.Write("crash.xml", """
            <AutomatedCrashNotification xmlns="http://www.veds.org/acn/1.0">
              <ItemMakeName>Saab</ItemMakeName>
            </AutomatedCrashNotification>
            """);
        var caller = Start(
            "call", "--at", "43.1566,-77.6088", "--audio", spoken, "--dtmf", "1#", "--rtt", "I am trapped", "--crash", crash,
            "--record", heard, "--seconds", "100", "--callback", "100", "--json");

        await ann.PickUpAsync();
        await ann.Line.HearsAsync([1500]);
        var call = $"/calls/{(await api.DoAsync("GET /calls"))[0]!["id"]}";
        Assert.Equal(["1", "#"], await api.TimelineAsync(call, "key", 2));
        Assert.Equal(["I am trapped"], await api.TimelineAsync(call, "text"));
        Assert.Matches("(?s)sos.ecall.automatic.*Saab", $"{await api.DoAsync($"GET {call}")}");
        await api.DoAsync($"POST {call}/text", new { text = "Stay still" });
        await ann.Line.HearsAsync([1500]);
        await ann.Dialog.HangUpAsync();
        await api.UntilAsync("/calls", calls => calls.AsArray().Count == 0);
        await api.DoAsync($"POST {call}/callback");
        await ann.PickUpAsync();
        await ann.Line.HearsAsync([1500]);
        await ann.Dialog.HangUpAsync();

        Assert.Equal(0, await caller.ExitAsync());
        Assert.True((bool)JsonNode.Parse(caller.Output)!["wasCalledBack"]!);
        Assert.Matches("Typed to us: .*Stay still.*The PSAP calls back", caller.Output);
        Assert.InRange(await Sounds.SecondsOfAsync(heard, 700), 0.5, 100);
    }

    [Fact]
    public async Task Text_FromTheInput_IsAnsweredAndPrintsTheReply()
    {
        await Site.Add("psap", "Psapd").Add("gateway", "BorderGateway", new { DefaultRoute = Site.Uri("psap") }).StartAsync();
        var (_, api) = await SeatAsync("ann", 0, "supervisor");
        var texter = Start("text", "--address", "HNO=30, RD=Church, A3=Rochester", "--seconds", "0");

        await texter.Input.WriteLineAsync("Je suis caché");
        var call = $"/calls/{(await api.UntilAsync("/calls", calls => calls.AsArray().Count == 1))[0]!["id"]}";
        Assert.Equal("Je suis caché", (await api.TimelineAsync(call, "text"))[0]);
        await api.DoAsync($"POST {call}/answer");
        await api.DoAsync($"POST {call}/text", new { text = "Restez là" });

        await Eventually.True(() => texter.Output.Contains("Reply: Restez là"));
        Assert.Contains("30 Church", $"{await api.DoAsync($"GET {call}")}");
        texter.Input.Close();
        Assert.Equal(0, await texter.ExitAsync());
    }

    [CorpusFact]
    public async Task Call_UpTheStairsOfAKnownBuilding_ShowsTheFloorChangingAsAnEstimate()
    {
        Site.Add("psap", "Psapd").Add(
            "lost", "Lost", new { Boundaries = Site.Squares("psaps.geojson", (Rochester, Site.Uri("psap"), "urn:service:sos")) });
        var buildings = Site.Files.Write("buildings.csv", """
            Building,Latitude,Longitude,Floor,FloorHeight,Floors
            Hillside,43.1567,-77.6088,10,4.65,1-12 14-20
            Next door,43.1573,-77.6088,1,,
            """);
        Assert.Equal("Buildings: 2. Entrances: 2.\n", (await Site.RunAsync("buildings", "import", buildings)).Output);
        await Site.StartAsync();
        var page = await SignInAsync("ann");

        var caller = Site.Own(new ChildProcess(
            Site.Launcher,
            [
                "call", "--at", "43.1566,-77.6088", "--radius", "15", "--lost", Site.Url("lost", "/lost"),
                "--trace", Corpus.PathOf("indoor/stairway.csv"), "--speed", "10", "--seconds", "100",
            ]));

        await page.Region("Queue").GetByRole(Microsoft.Playwright.AriaRole.Button).First.ClickAsync();
        await page.GetByRole(Microsoft.Playwright.AriaRole.Main).ShowsAsync("Floor 15 (estimate)");
        Assert.Matches(@"(?s)nearest entrance is on floor 10.*Update \(200\): floor 1[124]", caller.Output);
    }

    [Theory]
    [InlineData("call", "INVITE")]
    [InlineData("text", "MESSAGE")]
    public async Task Request_RedirectedByTheMappedPsapAndRefusedThere_GoesToTheProxy(string command, string method)
    {
        var (mapped, neighbour, proxy) = (Site.Peer("mapped"), Site.Peer("neighbour"), Site.Peer("proxy"));
        await Site.Add(
            "lost", "Lost", new { Boundaries = Site.Squares("psaps.geojson", (Rochester, mapped.Uri, "urn:service:sos")) })
            .StartAsync();
        string[] words = command == "text" ? [command, "Help"] : [command];
        Site.Own(new ChildProcess(
            Site.Launcher,
            [.. words, "--at", "43.1566,-77.6088", "--lost", Site.Url("lost", "/lost"), "--proxy", $"{proxy.EndPoint}"]));

        (await mapped.RequestAsync(method)).Reply(302, [neighbour.Contact]);
        (await neighbour.RequestAsync(method)).Reply(503);

        Assert.Contains("43.1566", (await proxy.RequestAsync(method)).Body);
    }

    [Fact]
    public async Task CallAndText_ToASilentAddress_SaySoAndKeepTrying()
    {
        var proxy = Site.Peer("proxy");
        ChildProcess To(params string[] words) => Site.Own(new ChildProcess(Site.Launcher, [.. words, "--proxy", proxy.Uri]));
        ChildProcess[] callers = [To("call"), To("text", "Help")];

        await Eventually.True(() => callers.All(caller => caller.Output.Contains($"No answer from {proxy.Uri} yet")));
        (await proxy.RequestAsync("INVITE")).Reply(603);
        (await proxy.RequestAsync("MESSAGE")).Reply(603);

        await Eventually.True(() => callers.All(caller => caller.Errors.Contains("603")));
    }

    private ChildProcess Start(params string[] words) =>
        Site.Own(new ChildProcess(Site.Launcher, [.. words, "--config", Site.ConfigPath]));
}
