using Ng911.Location;
using Ng911.Rescue.Aprs;

namespace Ng911.Rescue.Tests;

public class PiggybackTests
{
    private const string Main = "N0CALL>APRS:/120000h6618.00N/01409.00E[";
    private const string PapersGroups = "/*6CACV/049oAB5/+p+4ABBABV/OAApABE";

    [Theory]
    [InlineData("")]
    [InlineData("090/003/A=000100")]
    public void Decode_ThePapersExample_GivesEarlierMinusMain(string before)
    {
        var report = Heard.Report($"{Main}{before}{PapersGroups} Arctic Tracker");
        var deltas = report.Points.Select(point => (
            (int)(point.Time - Heard.Noon).TotalSeconds,
            (int)Math.Round((point.Position.Latitude - 66.3) * 1e5),
            (int)Math.Round((point.Position.Longitude - 14.15) * 1e5),
            point.Recovered));
        Assert.Equal(
            [(-382, 149, -712, true), (-152, 121, -87, true), (-72, 65, 85, true), (-50, 41, 68, true), (0, 0, 0, false)],
            deltas);
        Assert.Equal("Arctic Tracker", report.Comment);
    }

    [Fact]
    public void Write_ThePapersPoints_GivesThePapersText()
    {
        var report = Heard.Report(Main + PapersGroups);
        Assert.Equal(PapersGroups, Piggyback.Write(report.Latest, report.Points.SkipLast(1)));
    }

    [Theory]
    [InlineData("/*homebrew")]
    [InlineData("/*Mountain rescue")]
    [InlineData("/*SEARCHER")]
    [InlineData("/*12345678")]
    [InlineData("/* a remark */")]
    [InlineData("/*6CACV/0")]
    [InlineData("/*6CACV/04x")]
    [InlineData("see /*6CACV/04")]
    public void Decode_AnOrdinaryComment_RecoversNothing(string comment)
    {
        var report = Heard.Report(Main + comment);
        Assert.Equal((1, comment), (report.Points.Count, report.Comment));
    }

    [Theory]
    [InlineData("!")]
    [InlineData("/151200z")]
    public void Decode_NoSecondsInTheMainReport_RecoversNothing(string start) =>
        Assert.Single(Heard.Report($"N0CALL>APRS:{start}6618.00N/01409.00E[{PapersGroups}").Points);

    [Fact]
    public void Decode_ADeltaThatOverflowed_DropsOnlyThatPoint() =>
        Assert.Equal(
            [-382, 0], Heard.Report($"{Main}/*fAACV/046CACV/04").Points.Select(at => (at.Time - Heard.Noon).TotalSeconds));

    [Theory]
    [InlineData(2048, 0.1, 10)]
    [InlineData(2049, 0.1, 0)]
    [InlineData(2000, 1.31, 10)]
    [InlineData(2000, 1.32, 0)]
    public void Write_AtTheLimitsOfADelta_LeavesOutWhatWouldOverflow(int seconds, double east, int length)
    {
        var earlier = new AprsPoint(Heard.Noon.AddSeconds(-seconds), new Position(80, east));
        Assert.Equal(length, Piggyback.Write(new AprsPoint(Heard.Noon, new Position(80, 0)), [earlier]).Length);
    }

    [Theory]
    [InlineData(true, 2)]
    [InlineData(false, 15)]
    public void Move_AStraightDriveOverTheDateLine_RepeatsEachPointAfterTwoFourAndSeven(bool compressed, double metres)
    {
        var tracker = new SimulatedTracker("N0CALL") { Compressed = compressed };
        var truth = Enumerable.Range(0, 30)
            .Select(minute => new AprsPoint(Heard.Noon.AddMinutes(minute), new(1 + (minute * 0.00313), East(minute))))
            .ToList();
        var reports = truth.Select(point => Heard.Report(tracker.Move(point.Time, point.Position)!, point.Time)).ToList();
        for (var sent = 0; sent < truth.Count - 7; sent++)
        {
            var point = truth[sent];
            var carriers = reports.Index().Where(carrier => carrier.Item.Points.Any(copy => Repeats(point, copy)));
            Assert.Equal([0, 2, 4, 7], carriers.Select(carrier => carrier.Index - sent));
            var copies = reports.SelectMany(report => report.Points).Where(copy => copy.Time == point.Time).ToList();
            Assert.All(copies, copy => Assert.InRange(copy.Position.MetresTo(point.Position), 0, metres));
            Assert.All(copies, copy => Assert.True(copies.All(other => Repeats(copy, other))));
        }

        // Each copy inherits the rounding of the report that carried it: 0.01′ and two steps on each axis, or 29.5 m.
        static bool Repeats(AprsPoint one, AprsPoint other) =>
            one.Time == other.Time && one.Position.MetresTo(other.Position) <= 30;

        static double East(int minute) => Math.IEEERemainder(179.95 + (minute * 0.00417), 360);
    }

    [Fact]
    public void Move_AroundACorner_ReportsAtOnceWithThePointTenSecondsBefore()
    {
        static Position At(int second) => new(60 + (Math.Min(second, 30) * 1e-4), 10 + (Math.Max(second - 30, 0) * 2e-4));

        var tracker = new SimulatedTracker("N0CALL");
        var lines = Enumerable.Range(0, 60).Select(second => tracker.Move(Heard.Noon.AddSeconds(second), At(second)));
        var points = Heard.Report(Assert.Single(lines.OfType<string>().ToList().Skip(1))).Points;
        Assert.Equal([21, 31], points.Select(point => (point.Time - Heard.Noon).TotalSeconds));
        Assert.InRange(points[0].Position.MetresTo(At(21)), 0, 2);
    }
}
