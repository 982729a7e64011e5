using Ng911.Rescue.Operations;
using Ng911.Rescue.Planning;
using static Ng911.Rescue.Tests.Terrain;

namespace Ng911.Rescue.Tests.Planning;

public class TeamTrackingTests
{
    private static readonly Team Team = new("t", "T", [], ["A"]);
    private static readonly Operation Assigned =
        Operation(new(Noon), new TeamSet(Team), new SectorSet(Box("s", 0, 0, 200, 200)), new Assigned("s") { TeamId = "t" });

    [Theory]
    [InlineData(1, "OnTheWay")]
    [InlineData(8, "InSector")]
    [InlineData(10, "InSector")]
    [InlineData(12, "LeftSector")]
    public void Team_WalkingThroughItsSector_IsWarnedOfOnlyWellBeyondIt(int minute, string expected)
    {
        var whereabouts = new TeamTracking(
            Assigned, Terrain.Trails(Walk("aprs:A", -270, 600, 100)), Noon.AddMinutes(minute), TimeSpan.MaxValue);

        Assert.Equal(expected, $"{whereabouts.ProgressOf(Team)}");
    }

    [Theory]
    [InlineData(-1, true)]
    [InlineData(300, false)]
    [InlineData(301, true)]
    public void Tracker_NeverHeardOrSilentTooLong_IsStale(int second, bool isStale)
    {
        var whereabouts = new TeamTracking(
            Assigned, Terrain.Trails([Point("aprs:A", 0, 0, 0)]), Noon.AddSeconds(second), TimeSpan.FromMinutes(5));

        Assert.Equal(isStale, whereabouts.Trackers.Single().IsStale);
    }

    [Fact]
    public void Tracker_PassedToAnotherTeam_CountsForEachInItsTime()
    {
        var operation = Assigned.With(new TeamSet(new Team("u", "U", [], ["A"])) { At = Noon.AddHours(1) });

        Assert.Equal(["t", "t", "u"], new[] { -1, 0.5, 2 }.Select(hours => operation.TeamOf("aprs:A", Noon.AddHours(hours))));
        Assert.Empty(operation.FindTeam("t")!.Callsigns);
    }
}
