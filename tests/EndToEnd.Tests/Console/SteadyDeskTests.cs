using System.Text.Json.Nodes;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace Ng911.EndToEnd.Tests;

/// <summary>A press or a keystroke goes to what it was meant for, or to nothing.</summary>
public class SteadyDeskTests(Chromium chromium) : ConsoleTest(chromium)
{
    private Party _ann = null!;
    private Api _api = null!;
    private IPage _page = null!;

    private ILocator OpenCall => _page.Region("Open call");

    private ILocator OtherCalls => _page.Region("Your other calls");

    [Theory]
    [InlineData("double click")]
    [InlineData("two clicks")]
    [InlineData("shortcut twice")]
    [InlineData("Enter twice")]
    public async Task Release_OfATextPressedTwice_LeavesTheVoiceCallUpAndOneKeyAway(string how)
    {
        await StartAsync();
        await TextAsync();
        var caller = await TalkAsync();
        await OpenCall.ShowsAsync("555-0101");
        await _page.Region("In progress").GetByText("555-0190").ClickAsync();
        await OpenCall.ShowsAsync("555-0190");
        var release = _page.Button("Release");
        await Expect(release).ToBeEnabledAsync();
        await release.HoverAsync();
        await release.FocusAsync();

        // The second press comes after the page has answered the first, which is when it is dangerous.
        for (var press = 1; press <= 2; press++)
        {
            await (how switch
            {
                "double click" => ClickWherePointerIsAsync(press),
                "two clicks" => ClickWherePointerIsAsync(1),
                "shortcut twice" => _page.Keyboard.PressAsync("Alt+KeyR"),
                _ => _page.Keyboard.PressAsync("Enter"),
            });
            await Expect(_page.Region("In progress")).Not.ToContainTextAsync("555-0190");
        }

        await OtherCalls.ShowsAsync("You are on a call with (202) 555-0101");
        await OpenCall.ShowsAsync("555-0190");
        await caller.Line.HearsAsync([700]);
        await _page.ShortcutAsync("Open", "KeyO");
        await OpenCall.ShowsAsync("555-0101");
        await _page.ShortcutAsync("Release", "KeyR");
        await caller.Dialog.ExpectByeAsync();
    }

    [Fact]
    public async Task Call_RingingWhileAReplyIsTyped_TakesNoKeystrokeAndIsAnsweredWithOneKey()
    {
        await StartAsync();
        var texter = await TextAsync();
        await _page.Keyboard.PressAsync("Alt+KeyX");
        await _page.Keyboard.TypeAsync("Stay where ");

        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        (await _ann.Peer.RequestAsync("INVITE")).Reply(180);
        await OtherCalls.ShowsAsync("A call from (202) 555-0101 is ringing for you");
        await _page.Keyboard.TypeAsync("you are\n");

        Assert.Equal("Stay where you are", (await texter.RequestAsync("MESSAGE")).Body);
        await Chromium.AssertAccessibleAsync(_page);
        await _page.ShortcutAsync("Answer", "KeyA");
        await _ann.Peer.RequestAsync("CANCEL");
        await _ann.PickUpAsync();
        await caller.ConnectAsync();
        await OpenCall.ShowsAsync("555-0101");
        await OtherCalls.ShowsAsync("You are texting with (202) 555-0190");
    }

    [Fact]
    public async Task Notes_WhileTheirCallEndsAndTheNextIsPickedUp_StayWithTheirCallUntilTheHandsRest()
    {
        await StartAsync();
        var first = await TalkAsync();
        var call = await _api.CallOfAsync(first);
        await _page.GetByLabel("Notes").FillAsync("Red car, ");

        await first.Dialog.HangUpAsync();
        await _ann.Dialog.ExpectByeAsync();
        await TalkAsync();
        await OtherCalls.ShowsAsync("You are on a call with (202) 555-0102");
        await _page.Keyboard.TypeAsync("heading north");

        await _api.UntilAsync(call, detail =>
            $"{detail["incident"]!["notes"]!.AsArray().FirstOrDefault()?["text"]}" == "Red car, heading north");
        await _page.GetByLabel("Notes").BlurAsync();
        await OpenCall.ShowsAsync("555-0102");
    }

    [Fact]
    public async Task Text_TakenOverWhileAReplyIsTyped_SendsTheRestToNoOtherTexter()
    {
        await StartAsync();
        var (_, sue) = await SeatAsync("sue", 0, "supervisor");
        await TextAsync();
        await _page.Keyboard.PressAsync("Alt+KeyX");
        await _page.Keyboard.TypeAsync("Lock the ");
        await TextAsync("+12025550191");
        await OtherCalls.ShowsAsync("555-0191");
        var reply = _page.GetByLabel("Reply", new() { Exact = true });

        var typing = _page.Keyboard.TypeAsync("door and stay away from it\n", new() { Delay = 200 });
        await sue.DoAsync($"POST /calls/{(await sue.DoAsync("GET /calls"))[0]!["id"]}/answer");
        await Expect(reply).ToBeDisabledAsync();
        await typing;

        await OpenCall.ShowsAsync("555-0191");
        await Expect(reply).ToHaveValueAsync("");
        Assert.Equal(1, (int)(await sue.DoAsync("GET /calls"))[1]!["unanswered"]!);
    }

    [Fact]
    public async Task Controls_DoubleClickedOrWithTheirKeyHeld_ActOnce()
    {
        await StartAsync();
        await TextAsync();
        var text = $"/calls/{(await _api.DoAsync("GET /calls"))[0]!["id"]}";

        await _page.Button("Is anyone hurt?").DblClickAsync(new() { Delay = 100 });
        await _page.Button("What is happening?").FocusAsync();
        for (var repeat = 0; repeat < 3; repeat++)
        {
            await Expect(_page.Button("What is happening?")).ToBeEnabledAsync();
            await _page.Keyboard.DownAsync("Enter");
        }

        await _page.Keyboard.UpAsync("Enter");
        await _page.GetByLabel("Reply", new() { Exact = true }).FillAsync("Done");
        await _page.Button("Send").ClickAsync();

        static IEnumerable<string> Replies(JsonNode detail) => detail["timeline"]!.AsArray()
            .Where(line => $"{line!["kind"]} {line["party"]}" == "text ann").Select(line => $"{line!["text"]}");
        Assert.Equal(
            ["Is anyone hurt?", "What is happening?", "Done"],
            Replies(await _api.UntilAsync(text, detail => Replies(detail).Contains("Done"))));
    }

    [Fact]
    public async Task List_ShiftingUnderThePointer_DoesNotCallTheWrongCallerBack()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        foreach (var lost in new[] { Caller(0), Caller(0) })
        {
            await lost.Dial(Site.Sip("psap"), Rochester).ConnectAsync();
            await lost.Dialog.HangUpAsync();
        }

        (_ann, _api) = await SeatAsync("ann", 700);
        _page = await SignInAsync("ann");
        await Expect(_page.Button("Call back")).ToHaveCountAsync(2);
        var entries = await _api.DoAsync("GET /callbacks");
        await Expect(_page.Button("Call back").First).ToBeEnabledAsync();

        // The page makes the click itself, so that it follows the change at once however slow the machine is.
        await _page.Button("Call back").First.EvaluateAsync("""
            (aim) => {
              const { x, y } = aim.getBoundingClientRect();
              const click = () => document.elementFromPoint(x + 9, y + 9)
                .dispatchEvent(new MouseEvent("click", { bubbles: true, detail: 1 }));
              new MutationObserver((_, observer) => {
                if (aim.isConnected) return;
                observer.disconnect();
                click();
              }).observe(document.body, { childList: true, subtree: true });
            }
            """);
        await _api.DoAsync($"DELETE /callbacks/{entries[0]!["call"]!["id"]}");

        await Expect(_page.GetByText("The screen changed just then")).ToBeVisibleAsync();
        Assert.Empty((await _api.DoAsync("GET /calls")).AsArray());
        await _page.Button("Call back").ClickAsync();
        await _ann.Peer.RequestAsync("INVITE");
        await OpenCall.ShowsAsync("555-0102");
    }

    private async Task StartAsync()
    {
        await Site.Add("psap", "Psapd", new { RingTimeout = "00:01:00", WrapUp = "00:00:00" }).StartAsync();
        (_ann, _api) = await SeatAsync("ann", 700);
        _ann.Peer.Intercept = wire => wire.Method == "MESSAGE" && wire.Reply(200) is not null;
        _page = await SignInAsync("ann");
    }

    private async Task<SocketPeer> TextAsync(string number = "+12025550190")
    {
        var texter = Site.Peer(number);
        var message = texter.Build("MESSAGE", "urn:service:sos", ["Content-Type: text/plain"], "Help");
        await texter.AskAsync(Site.Sip("psap"), message);
        await Expect(_page.GetByLabel("Reply", new() { Exact = true })).ToBeEnabledAsync();
        return texter;
    }

    private async Task<Party> TalkAsync()
    {
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await _ann.PickUpAsync();
        await caller.ConnectAsync();
        return caller;
    }

    /// <param name="count">Which click of a double click it is.</param>
    private async Task ClickWherePointerIsAsync(int count)
    {
        await _page.Mouse.DownAsync(new() { ClickCount = count });
        await _page.Mouse.UpAsync(new() { ClickCount = count });
    }
}
