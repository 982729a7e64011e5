using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ng911.EndToEnd.Tests;

/// <summary>What goes wrong is said in plain words, where the call-taker is looking.</summary>
public class WarningTests(Chromium chromium) : ConsoleTest(chromium)
{
    [Fact]
    public async Task FullDisk_RaisesABannerOnEveryPage_AndTheCallsGapIsInItsTimelineAndCounted()
    {
        using var disk = await SmallDisk.MountAsync(megabytes: 4);
        await Site.Add("psap", "Psapd", new { Recordings = disk.Folder }).StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var (page, desk) = (await SignInAsync("root", "administrator"), await SignInAsync("ann"));
        disk.Fill();
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        var call = await api.CallOfAsync(caller);

        await desk.Region("Open call").ShowsAsync("The call is not being recorded: No space left on device.");
        foreach (var name in (string[])["Wallboard", "Log", "Reports", "Admin", "Calls"])
        {
            await page.GoToAsync(name);
            await page.GetByLabel("Alarms").ShowsAsync("Calls are not being recorded: No space left on device.");
        }

        await Chromium.AssertAccessibleAsync(desk);
        await caller.Line.HearsAsync([700]);
        await caller.Dialog.HangUpAsync();

        Assert.Matches(
            @"^\d+\.\d+ s of audio from \d\d:\d\d:\d\d UTC: No space left on device$",
            Assert.Single(await api.TimelineAsync(call, "recording-gap")));
        await desk.TabAsync("History");
        await desk.Region("Call details").ShowsAsync("Missing from the recording");
        await Eventually.True(async () => Regex.IsMatch(
            await Site.Client.GetStringAsync(Site.Url("psap", "/metrics")), "recording_gaps_total{.*} [1-9]"));
    }

    [Fact]
    public async Task Location_FetchedWithADamagedRadius_IsShownWithItsDoubt()
    {
        var presence = Pidf(Rochester, 12).Replace(">12<", ">-1<");
        var server = Site.Own(new WebServer(_ => Task.FromResult<string?>(presence)));
        await Site.Add("psap", "Psapd", new { FetchFrom = new Uri(server.Url).Authority }).StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        var (page, trunk) = (await SignInAsync("ann"), Site.Peer("+12025550100"));

        var invite = trunk.Build("INVITE", "urn:service:sos", [$"Geolocation: <{server.Url}/1>", SdpType], Sdp());
        trunk.Send(invite, Site.Sip("psap"));
        await ann.PickUpAsync();

        await page.Region("Open call").ShowsAsync("43.15660, -77.60880");
        await page.Region("Open call").ShowsAsync("Accuracy not stated");
        await page.Region("Open call").ShowsAsync("Confirm the location: the Circle has a value out of range");
    }

    [Fact]
    public async Task Timeline_OfFaults_IsInPlainWordsAndNoAudioStandsOnTheOpenCall()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var page = await SignInAsync("ann");
        (string Kind, string Text, string Shown)[] lines =
        [
            ("turned-away", "The queue is full", "The PSAP could not take the call: The queue is full"),
            ("taken-elsewhere", "sip:esrp.example", "Another PSAP answered, so no callback is owed"),
            ("not-briefed", "Not a listed agency", "was not sent the caller's number or location"),
            ("no-audio", "It offers only IPv6.", "No audio with (202) 555-0101: It offers only IPv6"),
        ];

        // No one call has all of these, so they are added to the PSAP's answer on its way to the page.
        await page.RouteAsync("**/api/calls/*", async route =>
        {
            var detail = await api.DoAsync($"GET {route.Request.Url.Split("/api")[1]}");
            foreach (var (kind, text, _) in lines)
            {
                var line = new { id = kind, at = DateTimeOffset.UtcNow, kind, party = "+12025550101", text };
                detail["timeline"]!.AsArray().Add(line);
            }

            await route.FulfillAsync(new() { ContentType = "application/json", Body = detail.ToJsonString() });
        });
        Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();

        await page.Region("Open call").Locator(".notice.grave").ShowsAsync(lines[^1].Shown);
        await page.TabAsync("History");
        foreach (var line in lines)
        {
            await page.Region("Call details").ShowsAsync(line.Shown);
        }

        await Chromium.AssertAccessibleAsync(page);
        await page.UnrouteAllAsync(new() { Behavior = UnrouteBehavior.IgnoreErrors });
    }

    [Fact]
    public async Task Caller_TurnedAwayByAFullQueue_IsListedWithThatReason()
    {
        await Site.Add("psap", "Psapd", new { MaxQueue = 1 }).StartAsync();
        var page = await SignInAsync("ann");
        await Caller(0).Dial(Site.Sip("psap"), Rochester).ConnectAsync();

        Caller(0).Dial(Site.Sip("psap"), Rochester);

        await Expect(page.Region("To call back")).ToContainTextAsync("Turned away: queue full");
    }
}
