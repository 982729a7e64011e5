using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ng911.EndToEnd.Tests;

public class SupervisorTests(Chromium chromium) : ConsoleTest(chromium)
{
    private static readonly string[] AllPages = ["Calls", "Wallboard", "Log", "Reports", "Admin"];

    [Fact]
    public async Task Pages_EachRoleSeesItsOwnAndAllAreAccessibleWhenEmpty()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var signIn = await Browser.OpenAsync(Site.Url("psap"));
        await signIn.GetByLabel("Name").FillAsync("ann");
        await signIn.GetByLabel("Password").FillAsync("guess");
        await signIn.Button("Sign in").ClickAsync();
        await signIn.GetByRole(AriaRole.Alert).ShowsAsync("The name or the password is wrong.");
        await Chromium.AssertAccessibleAsync(signIn);

        IPage page = null!;
        foreach (var (role, count) in new[] { ("call-taker", 1), ("supervisor", 4), ("administrator", 5) })
        {
            page = await SignInAsync(role, role);
            await Expect(page.GetByRole(AriaRole.Navigation).GetByRole(AriaRole.Link)).ToHaveTextAsync(AllPages[..count]);
            await page.EvaluateAsync("location.hash = 'admin'");
            await Expect(page.Region(count == 5 ? "Accounts" : "Queue")).ToBeVisibleAsync();
        }

        string[] texts = ["Nobody is waiting.", "No calls are in progress.", "No calls match.", "Share answered", "Save type"];
        foreach (var (name, text) in AllPages.Zip(texts))
        {
            await page.GoToAsync(name);
            await page.GetByRole(AriaRole.Main).ShowsAsync(text);
            await Chromium.AssertAccessibleAsync(page);
        }
    }

    [Fact]
    public async Task Supervisor_DivertsThePsap_AndEveryoneSeesItUntilItIsTakenBack()
    {
        await Site.Add("psap", "Psapd", new { Neighbours = new { Name = "Wayne County", Target = "sip:sos@127.0.0.1:9" } })
            .StartAsync();
        var (page, desk) = (await SignInAsync("sue", "supervisor"), await SignInAsync("ann"));
        await page.GoToAsync("Wallboard");

        await page.Button("Divert to Wayne County").ClickAsync();
        await page.Button("Divert now").ClickAsync();

        await desk.GetByRole(AriaRole.Alert).ShowsAsync("New calls and texts are going to Wayne County, by order of sue.");
        await Chromium.AssertAccessibleAsync(page);
        var carrier = Site.Peer("carrier");
        Assert.Equal("<sip:sos@127.0.0.1:9>", (await carrier.AskAsync(Site.Sip("psap"), carrier.Sos(Rochester)))["Contact"]);
        await page.Button("Take calls again").ClickAsync();
        await Expect(desk.GetByRole(AriaRole.Alert)).ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Supervisor_WhispersFromTheWallboardAndLaterFindsTheCallItsFiguresAndItsReport()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var lost = Caller(0).Dial(Site.Sip("psap"), Seattle);
        await lost.ConnectAsync();
        await lost.Dialog.HangUpAsync();
        var (ann, api) = await SeatAsync("ann", 1100);
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        var call = await api.CallOfAsync(caller);
        var page = await SignInAsync("sue", "supervisor");
        await page.Button("Headset off").ClickAsync();
        await page.Button("Headset on").WaitForAsync();
        await page.GoToAsync("Wallboard");

        await page.Button("Whisper").ClickAsync();
        await Task.WhenAll(page.HearsAsync(400), ann.Line.HearsAsync([400, 700]));
        await caller.Line.HearsAsync([1100], 700);
        await Chromium.AssertAccessibleAsync(page);
        await api.DoAsync($"POST {call}/discrepancies", new { kind = "routing", text = "Belongs to Wayne County" });
        await ann.Dialog.HangUpAsync();
        await api.UntilAsync(call, detail => detail["recordings"]!.AsArray().Count > 0);

        await page.GoToAsync("Reports");
        await Expect(page.Locator(".tile b")).ToHaveTextAsync(["2", "50%", "50%", "50%"]);
        await page.Region("Discrepancies").ShowsAsync("Belongs to Wayne County");
        await Chromium.AssertAccessibleAsync(page);

        await page.GoToAsync("Log");
        await page.GetByLabel("Number, name").FillAsync("(202) 555-0102");
        await page.Button("Search").ClickAsync();
        await Expect(page.Locator("tbody tr")).ToHaveCountAsync(1);
        await page.Button("(202) 555-0102").ClickAsync();
        await page.Region("Call record").ShowsAsync("sue joined as whisperer");
        await Chromium.AssertAccessibleAsync(page);
        Assert.Empty(await api.TimelineAsync(call, "played", 0));
        await page.Locator("audio").EvaluateAsync("player => player.play()");
        Assert.Equal(["wav"], await api.TimelineAsync(call, "played"));
    }

    [Fact]
    public async Task Administrator_AddsAnAccountAndATypeThatWorkAndThenDeletesTheAccountWhichSignsItOut()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var page = await SignInAsync("root", "administrator");
        await page.GoToAsync("Admin");

        await page.Region("Accounts").GetByLabel("Name").FillAsync("cy");
        await page.GetByLabel("Languages").FillAsync("es, en");
        await page.Button("Add account").ClickAsync();
        await page.Region("Accounts").ShowsAsync("Spanish, English");
        var passwords = await page.Locator("code").AllTextContentsAsync();
        await page.Button("New type").ClickAsync();
        await page.GetByLabel("Code").FillAsync("water");
        await page.GetByLabel("Shown as").FillAsync("Water rescue");
        await page.Button("Save type").ClickAsync();
        await page.Button("Water rescue").WaitForAsync();

        Logins["cy"] = new Login("cy", passwords[0], passwords[1]);
        var cy = await SignInAsync("cy");
        Assert.Equal(200, (await Site.Peer("cy").RegisterAsync(Site.Sip("psap"), passwords[1])).Status);
        Assert.Contains("7 incident types", (await Site.RunAsync("check")).Output);
        page.Dialog += async (_, question) => await question.AcceptAsync();
        await page.Button("Delete").First.ClickAsync();
        await cy.Button("Sign in").WaitForAsync();
    }

    [Fact]
    public async Task Map_WithLayersAndATileServer_DrawsBothAndShowsNamesAsText()
    {
        var tiles = Site.Own(new WebServer(_ => Task.FromResult<string?>("")));
        var addresses = Site.Files.Write("a.geojson", """
            {"type":"Feature","properties":{"add_number":12,"ST_NAME":"<b>Elm</b>"},
             "geometry":{"type":"Point","coordinates":[-77.6,43.1]}}
            """);
        await Site.Add("psap", "Psapd", new { Map = new { Layers = addresses, Tiles = tiles.Url + "/{z}/{x}/{y}.png" } })
            .StartAsync();

        var page = await SignInAsync("ann");
        await page.Locator(".map-address").HoverAsync();

        await page.GetByRole(AriaRole.Tooltip).ShowsAsync("12 <b>Elm</b>");
        await Eventually.True(() => tiles.Requests.Any(request => request.Path.StartsWith("/19/", StringComparison.Ordinal)));
    }
}
