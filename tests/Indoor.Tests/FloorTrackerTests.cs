using System.Numerics;
using Ng911.Indoor.Tests.Simulation;

namespace Ng911.Indoor.Tests;

public class FloorTrackerTests
{
    private static readonly Phone Phone = new(1);

    [Fact]
    public void Segments_OfAMixedJourney_NameEachActivityAndLeaveNoGap()
    {
        var walker = Start().Elevator(5).Stand(4).Walk(20).Stairs(-2).Walk(20).Escalator(1).Walk(8).Stand(5);

        var segments = Tracking.Follow(Phone.Record(walker)).Segments;

        Assert.Equal(walker.Truth.Select(Outline), segments.Select(Outline));
        Assert.Equal(segments.Skip(1).Select(segment => segment.Start), segments.SkipLast(1).Select(segment => segment.End));
        Assert.All(walker.Truth.Zip(segments), pair => Assert.InRange((pair.First.End - pair.Second.End).TotalSeconds, -3, 3));
    }

    [Fact]
    public void Estimate_DuringARide_FollowsTheCar()
    {
        var samples = Phone.Record(Start().Elevator(12).Stand(4));
        var tracker = new FloorTracker().From(1);

        var floors = samples.Chunk(15).Select(chunk => tracker.Follow(chunk).Estimate.Floor).ToList();

        Assert.Equal(Enumerable.Range(1, 13), floors.Distinct());
        Assert.Equal(floors.Order(), floors);
    }

    [Fact]
    public void Estimate_AskedForOnTheWay_EndsTheSame()
    {
        var samples = Phone.Record(Start().Walk(5).Stairs(2).Walk(5));
        var tracker = new FloorTracker(new Building { FloorHeight = 3.5 }).From(1);

        var estimates = samples.Chunk(50).Select(chunk => tracker.Follow(chunk).Estimate).ToList();

        Assert.Equal(Tracking.Follow(samples).Estimate, estimates[^1]);
    }

    [Fact]
    public void Estimate_WithNoAnchor_IsRelativeToFloorOne()
    {
        var estimate = new FloorTracker().Follow(Phone.Record(Start().Elevator(2).Stand(4))).Estimate;

        Assert.Equal((true, 3, 7), (estimate.IsRelative, estimate.Floor, estimate.HeightChange));
    }

    [Fact]
    public void Estimate_BeforeAnySample_IsTheAnchor()
    {
        var tracker = new FloorTracker().From(4);

        Assert.Equal((4, 0), (tracker.Estimate.Floor, tracker.Estimate.Uncertainty));
        Assert.Empty(tracker.Segments);
    }

    [Fact]
    public void Uncertainty_GrowsWithEachLeg()
    {
        var walker = Start().Elevator(6).Stand(4).Walk(60).Stairs(-3).Walk(60);
        var samples = Phone.Record(walker);

        // Only on the level, since between two floors the way to the nearer one is part of the uncertainty too.
        var doubts = walker.Truth.Where(leg => leg.Rise == 0).Select(leg => leg.End)
            .Select(time => Tracking.Follow(samples.Where(sample => sample.Time <= time)).Estimate.Uncertainty).ToList();

        Assert.All(doubts.Zip(doubts.Skip(1)), pair => Assert.True(pair.Second > pair.First, string.Join(' ', doubts)));
    }

    [Fact]
    public void Uncertainty_WithAnAssumedFloorHeight_CoversTheError()
    {
        var walker = new Walker(1, floorHeight: 4.2).Stand(5).Elevator(10).Stand(4);

        var estimate = Tracking.Follow(Phone.Record(walker), floorHeight: null).Estimate;

        Assert.Equal(13, estimate.Floor);
        Assert.True(estimate.Uncertainty > (estimate.Floor - walker.Floor) * 4.2);
    }

    [Fact]
    public void Uncertainty_AfterTheSensorsWereOff_CoversWhatWasMissed()
    {
        var samples = Phone.Record(Start().Walk(10).Stairs(2).Walk(30).Stand(5));

        var estimate = Tracking.Follow(samples.Where(sample => sample.Time.TotalSeconds is < 10 or > 60)).Estimate;

        Assert.Equal(1, estimate.Floor);
        Assert.True(estimate.Uncertainty > 7);
    }

    [Theory]
    [InlineData(1, 180)]
    [InlineData(2, 0)]
    [InlineData(3, 90)]
    [InlineData(4, 90)]
    public void Stairs_NotBuiltAsAssumed_AreMeasuredByTheirRise(int flightsInFloor, double turn) =>
        Assert.Equal(3, Tracking.Follow(Phone.Record(Start().Walk(5).Stairs(2, flightsInFloor, turn).Walk(5))).Estimate.Floor);

    [Fact]
    public void Stairs_WithTheWrongFloorHeight_AreCountedByTheirLandings()
    {
        var walker = new Walker(1, floorHeight: 4.6).Stand(5).Walk(5).Stairs(6).Walk(5);

        Assert.Equal([(Activity.Stairs, 7)], Tracking.Follow(Phone.Record(walker), floorHeight: 3.5).Climbs());
    }

    [Fact]
    public void Stairs_WithAGyroscopeButNoAttitude_AreFollowedInAPocket()
    {
        var samples = new Phone(1, Pocketed: true, Rate: 100).Record(Start().Walk(10).Stairs(-3).Walk(10));

        Assert.Equal([(Activity.Stairs, -2)], Tracking.Follow(samples.WithoutAttitude()).Climbs());
    }

    [Fact]
    public void Phone_PocketedAndTakenOut_ChangesNoFloor()
    {
        var walker = Start().SwapCarry(2).Stand(8).SwapCarry(6).Walk(20).SwapCarry(3).Walk(20);

        Assert.Empty(Tracking.Follow(Phone.Record(walker)).Climbs());
    }

    [Fact]
    public void Samples_ImpossibleOrOutOfOrder_AreIgnored()
    {
        var samples = Phone.Record(Start().Elevator(3).Stand(4));
        var spoilt = samples.SelectMany(sample => new[]
        {
            sample with { Acceleration = new Vector3(float.NaN) },
            sample with { Acceleration = new Vector3(1e9f) },
            sample,
            sample with { Time = sample.Time / 2, Acceleration = Vector3.Zero },
        });

        Assert.Equal(Tracking.Follow(samples).Segments, Tracking.Follow(spoilt).Segments);
    }

    private static Walker Start() => new Walker(1).Stand(5);

    private static (Activity, int) Outline(Segment segment) => (segment.Activity, segment.Floor);
}
