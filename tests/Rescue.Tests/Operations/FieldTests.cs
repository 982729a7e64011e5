using Ng911.Location;
using Ng911.Platform;
using Ng911.Rescue.Commands;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;
using static Ng911.Rescue.Tests.OfflineRescue;
using static Ng911.Rescue.Tests.Terrain;

namespace Ng911.Rescue.Tests.Operations;

public class FieldTests
{
    [Fact]
    public async Task Tracking_RunsFromAcceptanceToStandDownThoughPointsMayComeLater()
    {
        using var rescue = await OpenAsync();
        rescue.Time.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal(1, (await rescue.TrackAsync(Point("person:ann", 590, 0, 0))).Refused);
        await rescue.AcceptAsync(Ann);
        rescue.Time.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal(1, (await rescue.TrackAsync(Point("person:ann", 9999, 0, 0))).Refused);
        await rescue.DoAsync(now => rescue.Get<CoordinatorCommands>().Close(now, "Found"));
        rescue.Time.Advance(TimeSpan.FromMinutes(10));

        var intake = await rescue.TrackAsync(
            [.. new[] { 300, 900, 1200, 1201 }.Select(second => Point("person:ann", second, second, 0))]);

        Assert.Equal(new Intake(2, 0, 2), intake);
    }

    [Theory]
    [InlineData("Yes", "Accepted", null)]
    [InlineData("ok!", "Accepted", null)]
    [InlineData("YES, there in 20", "Accepted", "Note")]
    [InlineData("no", "Declined", null)]
    [InlineData("No, away this week", "Declined", "Note")]
    [InlineData("Nobody can take the kids", "Called", "Note")]
    [InlineData("later", "Called", "Note")]
    public async Task Text_AfterACallOut_AnswersItAndAnyFurtherWordsAreShown(string text, string attendance, string? report)
    {
        using var rescue = await OpenAsync();

        await rescue.TextAsync(Ann, text);

        var operation = await rescue.OperationAsync();
        Assert.Equal(attendance, $"{operation.FindParticipant(Ann.Id)!.Attendance}");
        Assert.Equal(report, operation.Entries.OfType<Reported>().SingleOrDefault()?.Kind.ToString());
    }

    [Theory]
    [InlineData("OK", "Reply")]
    [InlineData("Not possible", "Reply")]
    [InlineData("later, river is high", "Reply Note")]
    [InlineData("No sign of him", "Note")]
    [InlineData("Found a glove", "Find")]
    [InlineData("ok but we need HELP", "Reply Help")]
    [InlineData("SOS geo:45.001,10.001;u=8", "Help")]
    [InlineData("geo:45.001,10.001;u=8", "")]
    public async Task Text_FromTheField_IsTakenOnceForWhatItSays(string text, string lines)
    {
        using var rescue = await OpenAsync();
        await rescue.AcceptAsync(Ann);
        await rescue.DoAsync(new Messaged("Go north"));
        await rescue.DoAsync(now => rescue.Get<CallOuts>().TextsForOfflineSearchers(now, rescue.Now));
        var (before, shape) =
            ((await rescue.ViewAsync()).Log.Count, text.Contains("geo:") ? new CircleShape(new(45.001, 10.001), 8) : null);

        await rescue.TextAsync(Ann, text, shape, "same");
        await rescue.TextAsync(Ann, text, shape, "same");

        var view = await rescue.ViewAsync();
        Assert.Equal(lines, string.Join(' ', view.Log.Skip(before).Select(line => line.Type)));
        Assert.Equal(shape is null ? 0 : 1, view.Points);
    }

    [Fact]
    public async Task Help_WithABadPositionAndPhotoAfterTheClose_StillRaisesTheAlarm()
    {
        using var rescue = await OpenAsync();
        await rescue.AcceptAsync(Ann);
        await rescue.DoAsync(now => rescue.Get<CoordinatorCommands>().Close(now, ""));

        await rescue.Get<SearcherCommands>()
            .ReportAsync(await rescue.SearcherAsync(Ann), new(ReportKind.Help, "Fell", new(99, 0)), "<svg/>"u8.ToArray());

        Assert.True((await rescue.OperationAsync()).Alarms.ToList() is [{ Spot: null, HasPhoto: false, By: "Ann" }]);
    }

    [Fact]
    public async Task Close_WhileACallForHelpIsOpen_IsRefused()
    {
        using var rescue = await OpenAsync();
        await rescue.TextAsync(Ann, "help");

        await Assert.ThrowsAsync<InputException>(() => rescue.DoAsync(now => rescue.Get<CoordinatorCommands>().Close(now, "")));
    }

    [Fact]
    public async Task Message_IsTextedOnceToWhoeverHasNotFetchedItEvenIfTheirPageWasOpenAtTheTime()
    {
        using var rescue = await OpenAsync();
        await rescue.AcceptAsync(Ann);
        await rescue.AcceptAsync(Bob);
        rescue.Get<FieldLinks>().MarkPageOpen(await rescue.SearcherAsync(Ann));
        await rescue.DoAsync(new TeamSet(new Team("t", "T", [Ann.Id], [])), new Messaged("all") { Id = "all" });
        async Task<string> TextedAfterAsync(int seconds)
        {
            rescue.Time.Advance(TimeSpan.FromSeconds(seconds));
            var operation = await rescue.DoAsync(now => rescue.Get<CallOuts>().TextsForOfflineSearchers(now, rescue.Now));
            return string.Join(' ', operation.PendingTexts.Where(text => text.About is not null).Select(text => text.Id));
        }

        Assert.Equal("all-bob", await TextedAfterAsync(1));
        rescue.Get<FieldLinks>().MarkPageOpen(await rescue.SearcherAsync(Ann));
        await rescue.DoAsync(new Messaged("team") { Id = "team", TeamId = "t" });
        Assert.Equal("all-bob", await TextedAfterAsync(1));
        Assert.Equal("all-bob team-ann", await TextedAfterAsync(30));
    }

    [Fact]
    public async Task Ok_ToAMessageThatWasNeverTextedToThem_IsShownButIsNoReply()
    {
        using var rescue = await OpenAsync();
        await rescue.AcceptAsync(Ann);
        await rescue.DoAsync(new Messaged("Leave the gully"));

        await rescue.TextAsync(Ann, "OK");

        Assert.Empty((await rescue.ViewAsync()).Messages.Single().Replies);
        Assert.True((await rescue.OperationAsync()).Unread is [Reported { Text: "OK" }]);
    }

    [Fact]
    public async Task Position_ThatMayNotJoinTheTrailOrIsOfSomethingElse_IsShownAsANote()
    {
        using var rescue = await OpenAsync();
        await rescue.AcceptAsync(Bob);
        var pin = new PointShape(new(45.001, 10.001));

        await rescue.TextAsync(Ann, "45.0010, 10.0010", pin);
        await rescue.TextAsync(Bob, "Smoke at 45.0010, 10.0010", pin);

        Assert.Equal((0, 2), ((await rescue.ViewAsync()).Points, (await rescue.OperationAsync()).Unread.Count));
    }

    [Fact]
    public async Task Acceptance_ThatWaitedInThePhone_PermitsTheTrailFromThen()
    {
        using var rescue = await OpenAsync();
        rescue.Time.Advance(TimeSpan.FromHours(1));
        await rescue.DoAsync(new Attended(Attendance.Accepted) { PersonId = Ann.Id });

        await rescue.Get<SearcherCommands>()
            .AttendAsync(await rescue.SearcherAsync(Ann), Attendance.Accepted, "late", Noon.AddMinutes(5));

        Assert.Equal(
            new Intake(1, 0, 1), await rescue.TrackAsync(Point("person:ann", 60, 0, 0), Point("person:ann", 600, 0, 0)));
    }

    [Fact]
    public async Task Link_ThatIsAlteredOrLongAfterTheClose_OpensNothing()
    {
        using var rescue = await OpenAsync();
        var links = rescue.Get<FieldLinks>();
        var token = links.TokenOf(rescue.Id, Ann.Id);

        Assert.Equal(Ann.Id, (await links.HolderOfAsync(token))!.Id);
        Assert.All(
            await Task.WhenAll(new[] { "", rescue.Id, token[..^1], token + "A" }.Select(links.HolderOfAsync)), Assert.Null);
        await rescue.DoAsync(new Closed(""));
        rescue.Time.Advance(TimeSpan.FromDays(4));
        Assert.Null(await links.HolderOfAsync(token));
        Assert.False(await rescue.TextAsync(Ann, "hello"));
    }

    [Fact]
    public async Task Replay_ShowsWhatHadHappenedByThenEvenIfItWasHeardLater()
    {
        using var rescue = await OpenAsync();
        await rescue.AcceptAsync(Ann);
        rescue.Time.Advance(TimeSpan.FromMinutes(30));
        await rescue.DoAsync(new SectorSet(Box("s", 0, 0, 100, 100)));
        await rescue.Get<SearcherCommands>()
            .ReportAsync(await rescue.SearcherAsync(Ann), new(ReportKind.Find, "Cap") { At = Noon.AddMinutes(5) });
        await rescue.TrackAsync([.. Walk("person:ann", 0, 1000, 0)]);

        var then = await rescue.ViewAsync(Noon.AddMinutes(10));

        Assert.Equal(
            (0, "Cap", Noon.AddMinutes(10)), (then.Sectors.Count, then.Log[^1].Text, then.Trackers.Single().Latest!.At));
    }

    [Theory]
    [InlineData(new double[] { 0, 0, 100, 100, 100, 0, 0, 100 }, "cross")]
    [InlineData(new double[] { 0, 0, 100, 0, 100, 0, 0, 0 }, "3 to 500 corners")]
    [InlineData(new double[] { 0, 0, 300_000, 0, 0, 100 }, "200 km")]
    public void Sector_ThatIsNoSimplePolygon_IsRefusedWithTheCause(double[] metres, string cause)
    {
        var sector = new Sector("s", "S", [.. metres.Chunk(2).Select(pair => At(pair[0], pair[1]))]);

        Assert.Contains(cause, Assert.Throws<InputException>(() => CoordinatorCommands.Set(sector)).Message);
    }
}
