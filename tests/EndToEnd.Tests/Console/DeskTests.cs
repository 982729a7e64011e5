using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ng911.EndToEnd.Tests;

public class DeskTests(Chromium chromium) : ConsoleTest(chromium)
{
    private const string SeventhFloor = """<civicAddress xmlns="urn:ietf:params:xml:ns:pidf:geopriv10:civicAddr">"""
        + "<RD>Elm</RD><STS>Street</STS><HNO>12</HNO><FLR>7</FLR></civicAddress>";

    [Fact]
    public async Task SipPhone_CallIsAnsweredWrittenUpAndTransferredFromTheConsole()
    {
        await Site.Add("psap", "Psapd", new { RingTimeout = "00:01:00" }).StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var page = await SignInAsync("ann");
        var caller = Caller(400).Dial(Site.Sip("psap"), Pidf(Rochester, 35, SeventhFloor), headers: "Accept-Language: es");
        (await ann.Peer.RequestAsync("INVITE")).Reply(180);

        foreach (var fact in (string[])["(202) 555-0101", "12 Elm Street", "Floor 7", "Within 35 m", "Spanish"])
        {
            await page.Region("Open call").ShowsAsync(fact);
        }

        await Expect(page.Locator(".map-uncertainty")).ToBeVisibleAsync();
        await page.ShortcutAsync("Answer", "KeyA");
        await ann.Peer.RequestAsync("CANCEL");
        Assert.Equal("Auto", (await ann.PickUpAsync())["Answer-Mode"]);
        await caller.ConnectAsync();

        await page.ShortcutAsync("Hold", "KeyH");
        await caller.Line.HearsAsync([], 700);
        await page.Keyboard.PressAsync("Alt+KeyN");
        await page.Keyboard.TypeAsync("Smoke on 7");
        await page.GetByLabel("Incident type").SelectOptionAsync("fire");
        await page.Region("Call details").ShowsAsync("What is burning?");
        await page.GetByText("Correct the location").ClickAsync();
        await page.GetByLabel("Floor").FillAsync("8");
        await page.Button("Save address").ClickAsync();
        await api.UntilAsync(await api.CallOfAsync(caller), detail =>
        {
            var note = detail["incident"]!["notes"]!.AsArray().FirstOrDefault()?["text"];
            var floor = detail["incident"]!["place"]?["civic"]?["FLR"];
            return $"{note} {floor}" == "Smoke on 7 8";
        });
        await Chromium.AssertAccessibleAsync(page);

        var (bob, _) = await SeatAsync("bob", 1100);
        await page.Keyboard.PressAsync("Alt+KeyT");
        await page.Keyboard.TypeAsync("bob");
        await Chromium.AssertAccessibleAsync(page);
        await page.Button("Transfer").ClickAsync();
        await bob.PickUpAsync();
        await ann.Dialog.ExpectByeAsync();
        await caller.Line.HearsAsync([1100]);
        await page.Region("In progress").ShowsAsync("Active · bob");
    }

    [Fact]
    public async Task SpeedDial_Pressed_RingsTheCallTakersPhoneAndThenItsTarget()
    {
        var target = Site.Peer("poison");
        await Site.Add(
            "psap", "Psapd", new { SpeedDials = new[] { new { Name = "Poisons", Target = target.Uri } } }).StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        var page = await SignInAsync("ann");

        await page.Button("Poisons").ClickAsync();
        await ann.PickUpAsync();

        Assert.Equal(target.Uri, (await target.RequestAsync("INVITE")).Uri);
    }

    [Fact]
    public async Task Headset_TakesACallWithAudioBothWaysKeepsItThroughAReloadAndCallsBack()
    {
        await Site.Add("psap", "Psapd", new { WrapUp = "00:00:00" }).StartAsync();
        var page = await SignInAsync("ann");
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await caller.ConnectAsync();
        await page.Region("Queue").ShowsAsync("(202) 555-0101");

        await page.Button("Headset off").ClickAsync();
        await page.Region("Queue").ShowsAsync("Ringing ann");
        await page.Button("Answer").ClickAsync();
        await Task.WhenAll(page.HearsAsync(400), caller.Line.HearsAsync([700], 400));
        await page.Button("Mute").ClickAsync();
        await caller.Line.HearsAsync([], 700);

        await page.ReloadAsync();
        await Expect(page.Button("Mute")).ToHaveAttributeAsync("aria-pressed", "true");
        await page.Button("Mute").ClickAsync();
        await Task.WhenAll(page.HearsAsync(400), caller.Line.HearsAsync([700]));
        await page.Button("Replay").ClickAsync();
        await Eventually.True(() => page.GetByLabel("Replay").EvaluateAsync<bool>("player => player.duration > 1"));

        await page.Button("Hold").ClickAsync();
        await page.Region("Open call").ShowsAsync("Held");
        await caller.Dialog.HangUpAsync();
        await page.Region("To call back").GetByRole(AriaRole.Button, new() { Name = "Call back" }).ClickAsync();
        Assert.Equal("psap-callback", (await caller.PickUpAsync())["Priority"]);
        await Task.WhenAll(page.HearsAsync(400), caller.Line.HearsAsync([700]));
        await page.Region("To call back").ShowsAsync("No caller has been lost.");
        await page.ShortcutAsync("Release", "KeyR");
        await caller.Dialog.ExpectByeAsync();
    }

    [Fact]
    public async Task Psap_KilledAndRestarted_ThePageSaysSoAndComesBackTrueWithNotesTypedMeanwhile()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var page = await SignInAsync("ann");
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        var call = await api.CallOfAsync(caller);
        await page.GetByLabel("Notes").FillAsync("before");
        await page.Region("Call details").ShowsAsync("Saved");
        await api.DoAsync($"GET {call}/earlier");

        Site.Kill("psap");
        await Expect(page.GetByText("Not connected since")).ToBeVisibleAsync();
        await page.GetByLabel("Notes").FillAsync("before and during");
        await page.Region("Call details").ShowsAsync("Not saved");
        await Site.StartAsync();

        await Expect(page.GetByText("Not connected since")).ToBeHiddenAsync();
        await page.Region("To call back").ShowsAsync("Cut off");
        await page.Region("In progress").ShowsAsync("No calls.");
        await api.UntilAsync(call, detail => (string?)detail["incident"]!["notes"]![0]!["text"] == "before and during");
    }

    [Fact]
    public async Task NoLocation_IsLoudUntilARebidFindsTheCaller()
    {
        var answers = new Queue<string>(["<error xmlns='urn:ietf:params:xml:ns:geopriv:held' code='locationUnknown'/>"]);
        var presence = Pidf(Rochester, 12).Split("?>")[1];
        var found = $"<locationResponse xmlns='urn:ietf:params:xml:ns:geopriv:held'>{presence}</locationResponse>";
        var server = Site.Own(new WebServer(_ => Task.FromResult<string?>(answers.TryDequeue(out var first) ? first : found)));
        await Site.Add("psap", "Psapd", new { FetchFrom = new Uri(server.Url).Authority }).StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        var (page, trunk) = (await SignInAsync("ann"), Site.Peer("+12025550100"));
        var invite = trunk.Build("INVITE", "urn:service:sos", [$"Geolocation: <{server.Url}/1>", SdpType], Sdp());
        trunk.Send(invite, Site.Sip("psap"));
        await ann.PickUpAsync();

        await page.Locator(".notice.grave").ShowsAsync("Ask where the caller is");
        await page.TabAsync("History");
        await page.Region("Call details").ShowsAsync("locationUnknown");
        await Chromium.AssertAccessibleAsync(page);
        await page.Button("Rebid").ClickAsync();

        await page.Region("Open call").ShowsAsync("Within 12 m");
        await Expect(page.Locator(".notice")).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Markup_InACallersNameAddressDataAndText_IsShownAsTextAndIsNoFormulaInTheExport()
    {
        const string Markup = "<img src=x id=planted onerror=alert(1)>";
        var escaped = System.Security.SecurityElement.Escape(Markup);
        await Site.Add("psap", "Psapd").StartAsync();
        var (sue, api) = await SeatAsync("sue", 700, "supervisor");
        await api.DoAsync("PUT /call-takers/sue/status", new { status = "available" });
        var page = await SignInAsync("sue");
        var caller = Caller(400).Dial(
            Site.Sip("psap"),
            Pidf(Rochester, 20, SeventhFloor.Replace("Elm", escaped)),
            headers: $"P-Asserted-Identity: \"=1+1;@A1 {Markup}\" <tel:+12025550101>");
        await sue.PickUpAsync();
        await caller.ConnectAsync();
        await caller.Dialog.AskAsync("MESSAGE", ["Content-Type: text/plain"], Markup);
        await caller.Dialog.AskAsync(
            "INFO", ["Content-Type: application/EmergencyCallData.Comment+xml"], $"<c><Comment>{escaped}</Comment></c>");

        await page.Region("Open call").ShowsAsync($"=1+1;@A1 {Markup}");
        await page.Region("Open call").ShowsAsync($"12 {Markup} Street");
        foreach (var tab in (string[])["Data", "History", "Text"])
        {
            await page.TabAsync(tab);
            await page.Region("Call details").ShowsAsync(Markup);
            await Chromium.AssertAccessibleAsync(page);
        }

        await page.Button("Is anyone hurt?").ClickAsync();
        Assert.Equal("Is anyone hurt?", (await caller.Peer.RequestAsync("MESSAGE")).Body);
        await Expect(page.Locator("#planted")).ToHaveCountAsync(0);
        await page.GoToAsync("Log");
        await page.Button("(202) 555-0101").ClickAsync();
        await page.Region("Call record").ShowsAsync(Markup);
        await Expect(page.Locator("#planted")).ToHaveCountAsync(0);
        var export = await page.RunAndWaitForDownloadAsync(() => page.GoToAsync("Export CSV"));
        Assert.Contains($",\"'+12025550101\",\"'=1+1;'@A1 {Markup}\",", await File.ReadAllTextAsync(await export.PathAsync()));
    }

    [Fact]
    public async Task Demo_ByItsLink_LetsANewcomerTextAndCallFromTheMapAndAnswer()
    {
        var environment = new Dictionary<string, string> { ["TMPDIR"] = Site.Files.Folder };
        var demo = Site.Own(new ChildProcess(Site.Launcher, ["demo"], environment: environment));
        await Eventually.True(() => demo.Output.Contains("7 passed") || demo.HasExited);
        await Eventually.True(() => demo.Output.Contains("Metrics"));
        var page = await Browser.OpenAsync(System.Text.RegularExpressions.Regex.Match(demo.Output, @"http\S+#sign-in=\S+").Value);
        await page.Region("To call back").ShowsAsync("Abandoned");

        await page.Button("Send a test text").ClickAsync();
        await page.Button("Headset on").WaitForAsync();
        await page.Region("Map").ClickAsync();
        await page.Button("Answer").ClickAsync();

        await page.Region("Call details").ShowsAsync("Someone is in my house.");
        await page.Button("What is happening?").ClickAsync();
        await page.Region("Call details").ShowsAsync("I am upstairs");
        await page.Button("Release").ClickAsync();

        await page.Button("Place a test call").ClickAsync();
        await page.Region("Map").ClickAsync();
        await page.Button("Answer").ClickAsync();
        await page.Button("Police").ClickAsync();
        await page.Region("In progress").ShowsAsync("you, Demo Police");
        Assert.DoesNotContain("sign-in", page.Url);
    }
}
