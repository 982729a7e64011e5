using Ng911.Indoor.Tests.Simulation;

namespace Ng911.Indoor.Tests;

public class AnchorTests
{
    private const double DegreesInMetre = 1 / 111_195.0;

    // Built on a slope: the street door is on floor 1, and the campus door, 40 m north, on floor 4.
    private static readonly Building Hillside = new()
    {
        FloorHeight = 3.5,
        Entrances = [new(40, -74, 1), new(40 + (40 * DegreesInMetre), -74, 4)],
    };

    private static readonly Walker TwoRides = new Walker(1).Stand(5).Elevator(8).Stand(10).Elevator(-2).Stand(5);

    [Theory]
    [InlineData(-5, 1, 0)]
    [InlineData(45, 4, 0)]
    [InlineData(22, 4, 10.5)]
    public void NearestEntrance_GivesItsFloorAndAnyDoubt(double metresNorth, int floor, double uncertainty)
    {
        var anchor = Anchor.AtNearestEntrance(default, [new Building(), Hillside], 40 + (metresNorth * DegreesInMetre), -74, 10);

        Assert.Equal(new Anchor(default, AnchorSource.NearestEntrance, floor, Hillside) { Uncertainty = uncertainty }, anchor);
    }

    [Fact]
    public void NearestEntrance_StreetsAway_IsNoAnchor() =>
        Assert.Null(Anchor.AtNearestEntrance(default, [Hillside], 40.01, -74, 10));

    [Fact]
    public void Beacon_BetweenRides_ResetsTheFloorAndTheDoubt()
    {
        var tracker = Follow();
        var before = tracker.Estimate;

        tracker.Add(new Anchor(TwoRides.Truth[2].End - TimeSpan.FromSeconds(5), AnchorSource.FloorBeacon, 20));

        Assert.Equal([(Activity.Elevator, 9), (Activity.Elevator, 18)], tracker.Climbs());
        Assert.True(tracker.Estimate.Uncertainty < before.Uncertainty);
    }

    [Fact]
    public void Beacon_PassedInMidRide_CountsOnlyTheRestOfIt()
    {
        var (tracker, ride) = (Follow(), TwoRides.Truth[1]);

        tracker.Add(new Anchor((ride.Start + ride.End) / 2, AnchorSource.FloorBeacon, 20));

        Assert.Equal([(Activity.Elevator, 24), (Activity.Elevator, 22)], tracker.Climbs());
    }

    [Fact]
    public void EntranceBeacon_BringsItsBuilding()
    {
        var tracker = new FloorTracker().Follow(new Phone(1).Record(TwoRides));

        tracker.Add(new Anchor(default, AnchorSource.EntranceBeacon, 2, new Building { FloorHeight = 7 }));

        Assert.Equal((5, false), (tracker.Estimate.Floor, tracker.Estimate.IsRelative));
    }

    private static FloorTracker Follow() => Tracking.Follow(new Phone(1).Record(TwoRides));
}
