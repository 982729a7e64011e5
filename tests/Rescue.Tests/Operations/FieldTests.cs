using Ng911.Location;
using Ng911.Platform;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;
using static Ng911.Rescue.Tests.Desk;
using static Ng911.Rescue.Tests.Terrain;

namespace Ng911.Rescue.Tests.Operations;

public class FieldTests
{
    [Fact]
    public async Task Tracking_RunsFromAcceptanceToStandDownThoughPointsMayComeLater()
    {
        using var desk = await OpenAsync();
        desk.Time.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal(1, (await desk.TrackAsync(Point("person:ann", 590, 0, 0))).Refused);
        await desk.AcceptAsync(Ann);
        desk.Time.Advance(TimeSpan.FromMinutes(10));
        Assert.Equal(1, (await desk.TrackAsync(Point("person:ann", 9999, 0, 0))).Refused);
        await desk.DoAsync(now => desk.Get<Coordination>().Close(now, "Found"));
        desk.Time.Advance(TimeSpan.FromMinutes(10));

        var intake = await desk.TrackAsync(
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
        using var desk = await OpenAsync();

        await desk.TextAsync(Ann, text);

        var operation = await desk.OperationAsync();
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
        using var desk = await OpenAsync();
        await desk.AcceptAsync(Ann);
        await desk.DoAsync(new Messaged("Go north"));
        await desk.DoAsync(now => desk.Get<CallOuts>().TextThoseOutOfTouch(now, desk.Now));
        var (before, shape) =
            ((await desk.ViewAsync()).Log.Count, text.Contains("geo:") ? new CircleShape(new(45.001, 10.001), 8) : null);

        await desk.TextAsync(Ann, text, shape, "same");
        await desk.TextAsync(Ann, text, shape, "same");

        var view = await desk.ViewAsync();
        Assert.Equal(lines, string.Join(' ', view.Log.Skip(before).Select(line => line.Type)));
        Assert.Equal(shape is null ? 0 : 1, view.Points);
    }

    [Fact]
    public async Task Help_WithABadPositionAndPhotoAfterTheClose_StillRaisesTheAlarm()
    {
        using var desk = await OpenAsync();
        await desk.AcceptAsync(Ann);
        await desk.DoAsync(now => desk.Get<Coordination>().Close(now, ""));

        await desk.Get<FieldDesk>()
            .ReportAsync(await desk.SearcherAsync(Ann), new(ReportKind.Help, "Fell", new(99, 0)), "<svg/>"u8.ToArray());

        Assert.True((await desk.OperationAsync()).Alarms.ToList() is [{ Spot: null, HasPhoto: false, By: "Ann" }]);
    }

    [Fact]
    public async Task Close_WhileACallForHelpIsOpen_IsRefused()
    {
        using var desk = await OpenAsync();
        await desk.TextAsync(Ann, "help");

        await Assert.ThrowsAsync<InputException>(() => desk.DoAsync(now => desk.Get<Coordination>().Close(now, "")));
    }

    [Fact]
    public async Task Message_IsTextedOnceToWhoeverHasNotFetchedItEvenIfTheirPageWasOpenAtTheTime()
    {
        using var desk = await OpenAsync();
        await desk.AcceptAsync(Ann);
        await desk.AcceptAsync(Bob);
        desk.Get<FieldLinks>().NotePageOpen(await desk.SearcherAsync(Ann));
        await desk.DoAsync(new TeamSet(new Team("t", "T", [Ann.Id], [])), new Messaged("all") { Id = "all" });
        async Task<string> TextedAfterAsync(int seconds)
        {
            desk.Time.Advance(TimeSpan.FromSeconds(seconds));
            var operation = await desk.DoAsync(now => desk.Get<CallOuts>().TextThoseOutOfTouch(now, desk.Now));
            return string.Join(' ', operation.OwedTexts.Where(text => text.About is not null).Select(text => text.Id));
        }

        Assert.Equal("all-bob", await TextedAfterAsync(1));
        desk.Get<FieldLinks>().NotePageOpen(await desk.SearcherAsync(Ann));
        await desk.DoAsync(new Messaged("team") { Id = "team", TeamId = "t" });
        Assert.Equal("all-bob", await TextedAfterAsync(1));
        Assert.Equal("all-bob team-ann", await TextedAfterAsync(30));
    }

    [Fact]
    public async Task Ok_ToAMessageThatWasNeverTextedToThem_IsShownButIsNoReply()
    {
        using var desk = await OpenAsync();
        await desk.AcceptAsync(Ann);
        await desk.DoAsync(new Messaged("Leave the gully"));

        await desk.TextAsync(Ann, "OK");

        Assert.Empty((await desk.ViewAsync()).Messages.Single().Replies);
        Assert.True((await desk.OperationAsync()).Unread is [Reported { Text: "OK" }]);
    }

    [Fact]
    public async Task Position_ThatMayNotJoinTheTrailOrIsOfSomethingElse_IsShownAsANote()
    {
        using var desk = await OpenAsync();
        await desk.AcceptAsync(Bob);
        var pin = new PointShape(new(45.001, 10.001));

        await desk.TextAsync(Ann, "45.0010, 10.0010", pin);
        await desk.TextAsync(Bob, "Smoke at 45.0010, 10.0010", pin);

        Assert.Equal((0, 2), ((await desk.ViewAsync()).Points, (await desk.OperationAsync()).Unread.Count));
    }

    [Fact]
    public async Task Acceptance_ThatWaitedInThePhone_PermitsTheTrailFromThen()
    {
        using var desk = await OpenAsync();
        desk.Time.Advance(TimeSpan.FromHours(1));
        await desk.DoAsync(new Attended(Attendance.Accepted) { PersonId = Ann.Id });

        await desk.Get<FieldDesk>().AttendAsync(await desk.SearcherAsync(Ann), Attendance.Accepted, "late", Noon.AddMinutes(5));

        Assert.Equal(new Intake(1, 0, 1), await desk.TrackAsync(Point("person:ann", 60, 0, 0), Point("person:ann", 600, 0, 0)));
    }

    [Fact]
    public async Task Link_ThatIsAlteredOrLongAfterTheClose_OpensNothing()
    {
        using var desk = await OpenAsync();
        var links = desk.Get<FieldLinks>();
        var token = links.TokenOf(desk.Id, Ann.Id);

        Assert.Equal(Ann.Id, (await links.HolderOfAsync(token))!.Id);
        Assert.All(await Task.WhenAll(new[] { "", desk.Id, token[..^1], token + "A" }.Select(links.HolderOfAsync)), Assert.Null);
        await desk.DoAsync(new Closed(""));
        desk.Time.Advance(TimeSpan.FromDays(4));
        Assert.Null(await links.HolderOfAsync(token));
        Assert.False(await desk.TextAsync(Ann, "hello"));
    }

    [Fact]
    public async Task Replay_ShowsWhatHadHappenedByThenEvenIfItWasHeardLater()
    {
        using var desk = await OpenAsync();
        await desk.AcceptAsync(Ann);
        desk.Time.Advance(TimeSpan.FromMinutes(30));
        await desk.DoAsync(new SectorSet(Box("s", 0, 0, 100, 100)));
        await desk.Get<FieldDesk>()
            .ReportAsync(await desk.SearcherAsync(Ann), new(ReportKind.Find, "Cap") { At = Noon.AddMinutes(5) });
        await desk.TrackAsync([.. Walk("person:ann", 0, 1000, 0)]);

        var then = await desk.ViewAsync(Noon.AddMinutes(10));

        Assert.Equal((0, "Cap", Noon.AddMinutes(10)), (then.Sectors.Count, then.Log[^1].Text, then.Trackers.Single().Latest!.At));
    }

    [Theory]
    [InlineData(new double[] { 0, 0, 100, 100, 100, 0, 0, 100 }, "cross")]
    [InlineData(new double[] { 0, 0, 100, 0, 100, 0, 0, 0 }, "3 to 500 corners")]
    [InlineData(new double[] { 0, 0, 300_000, 0, 0, 100 }, "200 km")]
    public void Sector_ThatIsNoSimplePolygon_IsRefusedWithTheCause(double[] metres, string cause)
    {
        var sector = new Sector("s", "S", [.. metres.Chunk(2).Select(pair => At(pair[0], pair[1]))]);

        Assert.Contains(cause, Assert.Throws<InputException>(() => Coordination.Set(sector)).Message);
    }
}
