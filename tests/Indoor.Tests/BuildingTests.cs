using Ng911.Indoor.Tests.Simulation;

namespace Ng911.Indoor.Tests;

public class BuildingTests
{
    private static readonly Building Hotel = new()
    {
        FloorHeight = 3.5,
        LowestFloor = 0,
        Storeys =
        [
            new("B1"),
            new("L", Height: 7, Landings: 4),
            .. Enumerable.Range(2, 14).Where(number => number != 13).Select(number => new Storey($"{number}")),
        ],
    };

    [Theory]
    [InlineData(1, -1, "B1")]
    [InlineData(1, 2, "2")]
    [InlineData(12, 1, "14")]
    public void Ride_UsesEachStoreysHeightAndLabel(int from, int usualFloors, string label) =>
        Assert.Equal(label, After(new Walker(1).Stand(5).Elevator(usualFloors).Stand(5), from).Label);

    [Fact]
    public void Stairs_UseEachStoreysLandings() =>
        Assert.Equal("3", After(new Walker(1).Stand(5).Walk(5).Stairs(3).Walk(5), from: 1).Label);

    [Fact]
    public void Ride_ThroughTheRoof_StopsThereAndIsDoubted()
    {
        var estimate = After(new Walker(1).Stand(5).Elevator(5).Stand(5), from: 12);

        Assert.Equal("15", estimate.Label);
        Assert.True(estimate.Uncertainty > 10);
    }

    [Theory]
    [InlineData("b1", 0)]
    [InlineData("14", 13)]
    [InlineData("13", null)]
    public void FloorOf_FindsALabel(string label, int? floor) => Assert.Equal(floor, Hotel.FloorOf(label));

    [Fact]
    public void Dimensions_ThatNoBuildingHas_AreRefused()
    {
        Assert.Throws<ArgumentOutOfRangeException>(() => new Building { FloorHeight = double.NaN });
        Assert.Throws<ArgumentOutOfRangeException>(() => new Building { Storeys = [new("1", Landings: 0)] });
    }

    private static FloorEstimate After(Walker walker, int from) =>
        new FloorTracker(Hotel).From(from).Follow(new Phone(1).Record(walker)).Estimate;
}
