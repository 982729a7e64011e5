using Ng911.Psapd.Interactions;
using Ng911.Psapd.Texts;
using static Ng911.Psapd.Tests.SimulatedCentre;
using static Ng911.Psapd.Tests.Texting;

namespace Ng911.Psapd.Tests;

public class AttendanceTests
{
    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Console_DiesWhileThePhoneAcceptsEverything_AColleagueGetsTheConversation(bool texterGoesOn)
    {
        await using var centre = await StartAsync("\"TextTimeout\": \"01:00:00\"");
        var texter = await BeginAsync(centre, await AcceptingPhoneAsync(centre, "ann"));
        await AcceptingPhoneAsync(centre, "bob");
        await WithConsoleAsync(centre, seconds: 100);
        Assert.Equal(["ann"], await HoldersAsync(centre));

        for (var turn = 0; turn < 5; turn++)
        {
            await (texterGoesOn ? TextAsync(texter, $"still here {turn}") : Task.CompletedTask);
            await PassAsync(centre, 10);
        }

        Assert.Equal(["bob"], await HoldersAsync(centre));
        Assert.Equal(["the call-taker's console has stopped"], await ReturnsAsync(centre));
    }

    [Fact]
    public async Task Phone_DiesWithNothingUnread_TheConversationReturns()
    {
        await using var centre = await StartAsync();
        var ann = await AcceptingPhoneAsync(centre, "ann");
        await BeginAsync(centre, ann);
        await ReplyAsync(centre, ann);
        await PassAsync(centre, 150);
        Assert.Empty(await ReturnsAsync(centre));

        ann.Intercept = _ => true;
        await PassAsync(centre, 90);

        Assert.Equal(["the call-taker cannot be reached"], await ReturnsAsync(centre));
    }

    [Fact]
    public async Task Phone_InAnEmptyRoom_LosesTheConversationAndCannotTakeItAgainUntilItsOwnerReplies()
    {
        await using var centre = await StartAsync();
        var ann = await AcceptingPhoneAsync(centre, "ann");
        await BeginAsync(centre, ann);

        await PassAsync(centre, 63);
        Assert.Equal([null], await HoldersAsync(centre));
        await PassAsync(centre, 120);
        Assert.Equal(("ann", false), await HoldAsync(centre));

        await ReplyAsync(centre, ann);
        Assert.Equal(("ann", true), await HoldAsync(centre));
        Assert.Single(await ReturnsAsync(centre));
    }

    [Fact]
    public async Task Reply_FromTheCallTakerWhoJustLostIt_TakesItBackFromTheQueue()
    {
        await using var centre = await StartAsync();
        var ann = await AcceptingPhoneAsync(centre, "ann");
        await BeginAsync(centre, ann);
        await PassAsync(centre, 63);
        Assert.Equal([null], await HoldersAsync(centre));

        await ReplyAsync(centre, ann);

        Assert.Equal(("ann", true), await HoldAsync(centre));
    }

    [Theory]
    [InlineData(true, 0)]
    [InlineData(false, 1)]
    public async Task Console_ThatRuns_KeepsAnUnansweredTextOnlyWhileSomeoneWorksAtIt(bool works, int returns)
    {
        await using var centre = await StartAsync();
        await BeginAsync(centre, await AcceptingPhoneAsync(centre, "ann"));

        for (var turn = 0; turn < 4; turn++)
        {
            await WithConsoleAsync(centre, seconds: 20);
            if (works)
            {
                centre.Psap.Roster.NoteAction("ann");
            }
        }

        Assert.Equal(returns, (await ReturnsAsync(centre)).Count);
    }

    [Fact]
    public async Task Station_OfAConversation_IsStoredForARestart()
    {
        await using var centre = await StartAsync();
        await BeginAsync(centre, await AcceptingPhoneAsync(centre, "ann"));
        await WithConsoleAsync(centre, seconds: 5);
        await centre.Part<Platform.Storage.WriteQueue>().FlushAsync();

        var stored = Assert.Single(await centre.Part<ConversationStore>().LoadAsync());

        Assert.Equal(("ann", true, Station.Console), (stored.Holder?.Account, stored.IsAttended, stored.Conversation!.Station));
    }

    private static async Task<Peer> AcceptingPhoneAsync(SimulatedCentre centre, string name)
    {
        var phone = await centre.PhoneAsync(name);
        phone.Intercept = wire => wire.Method is "MESSAGE" or "OPTIONS" && wire.Reply(200) is not null;
        return phone;
    }

    private static async Task<Peer> BeginAsync(SimulatedCentre centre, Peer phone)
    {
        var texter = centre.Network.Peer("+12025550101");
        texter.Intercept = phone.Intercept;
        await TextAsync(texter, "help");
        await Eventually.True(async () => await HoldAsync(centre) == (phone.User, true));
        return texter;
    }

    private static async Task WithConsoleAsync(SimulatedCentre centre, int seconds)
    {
        for (var passed = 0; passed < seconds; passed += 5)
        {
            centre.Psap.Roster.NoteConsole("ann");
            await PassAsync(centre, 5);
        }
    }

    private static async Task ReplyAsync(SimulatedCentre centre, Peer phone)
    {
        var reply = phone.Build("MESSAGE", $"sip:2025550101@{At}", [Plain], "Where?");
        Assert.Equal(202, (await centre.AskAsync(phone, reply)).Status);
    }

    private static Task<(string?, bool)> HoldAsync(SimulatedCentre centre) =>
        centre.SeeAsync(psap => psap.Texts.Select(one => (one.Holder?.Account, one.IsAttended)).Single());

    private static Task<List<string?>> ReturnsAsync(SimulatedCentre centre) => centre.SeeAsync(psap =>
        psap.Texts.Single().Record.Timeline.Where(line => line.Kind == "returned").Select(line => line.Text).ToList());
}
