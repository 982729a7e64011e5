using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ng911.EndToEnd.Tests.Rescue;

public class SearchTests(Chromium chromium) : ConsoleTest(chromium)
{
    private const string Markup = "<img src=x onerror=alert(1)>";

    [Fact]
    public async Task Search_FromTheCallTakersClickToTheReport_IsRunFromThePages()
    {
        var rescue = new RescueSite(Site, new { FetchFrom = new Uri(Site.Url("psap")).Authority });
        await Site.Add("psap", "Psapd", new { Rescue = new { Url = Site.Url("rescue"), RescueSite.Token } }).StartAsync();
        await rescue.SignInAsync();
        var map = await Browser.OpenAsync($"{Site.Url("rescue")}/#sign-in={rescue.Api.Token}");
        await map.GoToAsync("People");
        await map.GetByLabel("Name").FillAsync("Ann");
        await map.GetByLabel("Mobile number").FillAsync("585 555 0101");
        await map.Button("Add").ClickAsync();
        await map.Region("People").ShowsAsync("(585) 555-0101");
        await HandOverAsync();
        await map.GoToAsync("Show");
        await Expect(map.GetByLabel("Summary")).ToHaveValueAsync(new Regex($"^Child missing {Regex.Escape(Markup)}"));
        await map.GetByLabel("Last seen").FillAsync($"{DateTime.Now.AddHours(-2):yyyy-MM-ddTHH:mm}");
        await map.Button("Save").ClickAsync();

        await map.TabAsync("Call-out");
        await map.Button("Send the call-out").ClickAsync();
        var phone = await OpenPhoneAsync(await rescue.TextToAsync("+15855550101", "call-out"), Rochester);
        await phone.Button("Accept").ClickAsync();
        await map.Region("Operation").ShowsAsync("1 accepted, 0 declined");
        await DrawAndAssignAsync(map);
        await phone.Region("Call-out").ShowsAsync("Team 1: search S1");
        await map.TabAsync("Messages");
        await map.GetByLabel("Message", new() { Exact = true }).FillAsync(Markup);
        await map.Button("Send").ClickAsync();
        await phone.Region("Messages").ShowsAsync(Markup);
        await phone.Button("Not possible").ClickAsync();
        await map.Region("Operation").ShowsAsync("Ann: Not possible");
        await phone.GetByLabel("Photo").SetInputFilesAsync(Repository.PathOf("docs/console.png"));
        await Chromium.AssertAccessibleAsync(phone);

        await WalkOutOfCoverageAsync(phone);
        await map.GetByRole(AriaRole.Alert).ShowsAsync("Ann, Team 1");
        await map.Region("Situation").ShowsAsync("Team 1 has left its sector");
        await Chromium.AssertAccessibleAsync(map);
        await map.Button("I am on it").ClickAsync();
        await phone.Region("Report").ShowsAsync("has been taken up");
        await map.TabAsync("Details");
        await map.GetByLabel("Outcome").FillAsync("Found safe");
        await map.Button("Stand down and close").ClickAsync();
        await phone.Region("Call-out").ShowsAsync("no longer tracked");

        await map.GoToAsync("Report");
        await map.Button("By type").ClickAsync();
        await map.GetByRole(AriaRole.Table, new() { Name = "Help" }).ShowsAsync("Twisted my ankle");
        await Eventually.True(() => map.GetByAltText("Sent by Ann").EvaluateAsync<bool>("photo => photo.naturalWidth > 0"));
        await Chromium.AssertAccessibleAsync(map);
    }

    [Fact]
    public async Task Demo_PlaysAWholeSearchThatAVisitorJoinsByPhoneAndReplays()
    {
        var environment = new Dictionary<string, string> { ["TMPDIR"] = Site.Files.Folder };
        var demo = Site.Own(new ChildProcess(Site.Launcher, ["demo", "--search"], environment: environment));
        await Eventually.True(() => demo.Output.Contains("#sign-in"));
        var map = await Browser.OpenAsync(Regex.Match(demo.Output, @"http\S+#sign-in=\S+").Value);
        await map.GoToAsync("Man of 82 missing from home");
        await Eventually.True(() => demo.Output.Contains("/field#"));
        var phone = await OpenPhoneAsync(Regex.Match(demo.Output, @"http\S+/field#\S+").Value, Rochester);
        await phone.Button("Accept").ClickAsync();
        await phone.Region("Briefing").ShowsAsync("red scarf");
        await Eventually.True(() => demo.Output.Contains("radio shadow"));
        await Eventually.True(() => demo.Output.Contains("Ctrl-C"));

        Assert.Contains("Team 1 finds him", demo.Output);
        await map.Region("Situation").ShowsAsync("Found him on a porch");
        await Expect(map.Locator("path.recovered").First).ToBeAttachedAsync();
        await map.GetByRole(AriaRole.Slider).FocusAsync();
        await map.Keyboard.PressAsync("Home");
        await Expect(map.Locator("path.recovered")).ToHaveCountAsync(0);
        await Expect(map.Region("Situation")).Not.ToContainTextAsync("Found him");
        await map.GoToAsync("Report");
        await map.Button("By team").ClickAsync();
        await map.GetByRole(AriaRole.Table, new() { Name = "Team 2" }).ShowsAsync("Understood");
    }

    private static async Task DrawAndAssignAsync(IPage map)
    {
        await map.TabAsync("Plan");
        await map.Button("Draw a sector").ClickAsync();
        var frame = (await map.Region("Map").BoundingBoxAsync())!;
        foreach (var (right, down) in new[] { (-60, -60), (60, -60), (60, 60), (-60, 60) })
        {
            await map.Mouse.ClickAsync(frame.X + (frame.Width / 2) + right, frame.Y + (frame.Height / 2) + down);
        }

        await map.Button("Finish").ClickAsync();
        await map.Region("Operation").ShowsAsync("Suggested next: S1");
        await map.TabAsync("Teams");
        await map.Button("Add a team").ClickAsync();
        await map.GetByRole(AriaRole.Checkbox, new() { Name = "Ann" }).CheckAsync();
        await map.Button("Save team").ClickAsync();
        await map.GetByLabel("Sector of Team 1").SelectOptionAsync(new SelectOptionValue { Label = "S1 (suggested)" });
    }

    // The page is reloaded with no network, and must lose neither itself nor what it has kept.
    private static async Task WalkOutOfCoverageAsync(IPage phone)
    {
        await phone.EvaluateAsync("navigator.serviceWorker.ready");
        await phone.Context.SetOfflineAsync(true);
        foreach (var (north, accuracy) in new[] { (0.0005f, 7), (0.03f, 9) })
        {
            // A trail holds one point a second.
            var second = DateTimeOffset.UtcNow.ToUnixTimeSeconds();
            await Eventually.True(() => DateTimeOffset.UtcNow.ToUnixTimeSeconds() > second + 1);
            await phone.Context.SetGeolocationAsync(
                new()
                {
                    Latitude = (float)Rochester.Latitude + north,
                    Longitude = (float)Rochester.Longitude,
                    Accuracy = accuracy,
                });
            await phone.Region("Call-out").ShowsAsync($"±{accuracy} m");
        }

        await phone.GetByLabel("What do you see?").FillAsync("Twisted my ankle");
        await phone.Button("I need help").ClickAsync();
        await phone.ReloadAsync();
        await phone.Region("Report").ShowsAsync("has NOT gone yet");
        await Expect(phone.GetByText("Text for help"))
            .ToHaveAttributeAsync("href", new Regex(@"^sms:\+15855550100\?body=SOS%20geo%3A43\.186"));
        await phone.Context.SetOfflineAsync(false);
    }

    private async Task HandOverAsync()
    {
        var (phone, _) = await SeatAsync("sue", 700);
        var desk = await SignInAsync("sue");
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await phone.PickUpAsync();
        await caller.ConnectAsync();
        await desk.GetByLabel("Notes").FillAsync($"Child missing {Markup}");
        await desk.Button("Hand to search and rescue").ClickAsync();
        await desk.Button("Update search and rescue").WaitForAsync();
        await desk.CloseAsync();
    }

    private async Task<IPage> OpenPhoneAsync(string text, (double Latitude, double Longitude) at)
    {
        var page = await Browser.OpenAsync(Regex.Match(text, @"http\S+").Value);
        await page.SetViewportSizeAsync(360, 740);
        await page.Context.GrantPermissionsAsync(["geolocation"]);
        await page.Context.SetGeolocationAsync(
            new() { Latitude = (float)at.Latitude, Longitude = (float)at.Longitude, Accuracy = 5 });
        return page;
    }
}
