namespace Ng911.EndToEnd.Tests;

/// <summary>Ann is busy with a fire on Amsterdam Avenue while others call from around it.</summary>
public class IvrTests : CentreTest
{
    private Api _api = null!;

    [Fact]
    public async Task Callers_NearAKnownFire_LeaveTheQueueOnlyAfterAClearYesAndAClearNo()
    {
        var incident = await OpenAFireAsync();

        await Task.WhenAll(
            LeavesAsync(incident, (caller, key) => Do(() => caller.Line.Press(key))),
            LeavesAsync(incident, (caller, key) =>
                caller.Dialog.AskAsync("INFO", ["Content-Type: application/dtmf-relay"], $"Signal={key}\r\nDuration=160\r\n")),
            LeavesAsync(incident, (caller, key) => Do(() => caller.Line.Play(Sounds.MuLaw(960, 697, key == 1 ? 1209 : 1336)))),
            StaysAsync([1, 1], ["yes", "yes"]),
            StaysAsync([2], ["no"]),
            StaysAsync([7], ["no clear answer"]),
            StaysAsync([1], ["yes", "no clear answer"]),
            StaysAsync([1, 2, 5], ["yes", "no"]),
            IsNotAskedAsync());

        Assert.Empty((await _api.DoAsync("GET /callbacks")).AsArray());
    }

    [Fact]
    public async Task Caller_SaysYesAndThenNo_IsUnderstood()
    {
        await OpenAFireAsync(patience: "00:00:20");
        var (caller, call) = await QueueAsync(Rochester);

        foreach (var (turn, word) in new[] { (1, "yes"), (2, "no") })
        {
            await ChildProcess.OutputOfAsync("espeak-ng", "-v", "en-gb", "-w", Site.Files.PathOf("word.wav"), word);
            await ChildProcess.OutputOfAsync(
                "sox", "-R", Site.Files.PathOf("word.wav"),
                "-r", "8000", "-t", "ul", Site.Files.PathOf("word.ul"), "pad", "0.6", "0");
            await _api.TimelineAsync(call, "listening", turn);
            caller.Line.Play(await File.ReadAllBytesAsync(Site.Files.PathOf("word.ul")));
        }

        Assert.Equal(["yes", "no"], await _api.TimelineAsync(call, "replied", 2));
        await caller.Dialog.ExpectByeAsync();
    }

    private static Task Do(Action action)
    {
        action();
        return Task.CompletedTask;
    }

    private async Task<string> OpenAFireAsync(string patience = "00:00:02")
    {
        await Site.Add("psap", "Psapd", new { IvrTimeout = patience }).StartAsync();
        (var ann, _api) = await SeatAsync("ann", 700);
        var first = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await first.ConnectAsync();
        var change = new
        {
            type = "fire",
            place = new { civic = new Dictionary<string, string> { ["RD"] = "Amsterdam", ["STS"] = "Avenue" } },
        };
        return (string)(await _api.DoAsync($"PATCH {await _api.CallOfAsync(first)}/incident", change))["id"]!;
    }

    private async Task<(Party Caller, string Call)> QueueAsync((double, double) at)
    {
        var caller = Caller(0).Dial(Site.Sip("psap"), at);
        await caller.ConnectAsync();
        await caller.Line.HearsSpeechAsync();
        return (caller, await _api.CallOfAsync(caller));
    }

    private async Task LeavesAsync(string incident, Func<Party, int, Task> press)
    {
        var (caller, call) = await QueueAsync((43.157, -77.609));
        Assert.Equal(["Calling about a fire on Amsterdam Avenue?"], await _api.TimelineAsync(call, "asked"));
        await press(caller, 1);
        await _api.TimelineAsync(call, "asked", 2);
        await press(caller, 2);

        await caller.Dialog.ExpectByeAsync();

        var logged = (await _api.DoAsync($"GET {call}"))["call"]!;
        Assert.Equal(("duplicate", incident), ((string?)logged["outcome"], (string?)logged["incidentId"]));
    }

    private async Task StaysAsync(int[] keys, string[] replies)
    {
        var (caller, call) = await QueueAsync(Rochester);
        await _api.TimelineAsync(call, "asked");
        foreach (var (index, key) in keys.Index())
        {
            caller.Line.Press(key);
            await _api.TimelineAsync(call, index < 2 ? "replied" : "queued", Math.Min(index + 1, 2));
        }

        Assert.Equal(replies, await _api.TimelineAsync(call, "replied", replies.Length));
        await caller.Line.HearsSpeechAsync();
        Assert.Equal("waiting", (string?)(await _api.DoAsync($"GET {call}"))["call"]!["state"]);
    }

    private async Task IsNotAskedAsync()
    {
        var (_, call) = await QueueAsync((43.17, -77.6088));

        Assert.Empty(await _api.TimelineAsync(call, "asked", 0));
    }
}
