using Microsoft.Extensions.Time.Testing;
using Ng911.Indoor;
using Ng911.Location;

namespace Ng911.Caller.Tests;

public class LocationTrackerTests
{
    private static readonly Place Desk = new()
    {
        Civic = new([new("HNO", "30"), new("RD", "Church"), new("FLR", "2"), new("ROOM", "201")]),
        Method = "DHCP",
    };

    [Fact]
    public async Task Current_IsTheSharpFixUntilItHasAged_AndASourceThatFailsIsReported()
    {
        var (time, told) = (new FakeTimeProvider(), new System.Collections.Concurrent.ConcurrentBag<string>());
        var fix = new Place { Shape = new CircleShape(new(43, -77), 9), Timestamp = time.GetUtcNow() };
        var town = new Place { Civic = new([new("A3", "Rochester")]) };
        var location = new LocationTracker(
            new() { Place = town, Sources = [new Fixed(Desk), new Fixed(fix), new Fixed(null)] }, time, told.Add);

        await location.StartAsync(CancellationToken.None);
        time.Advance(TimeSpan.FromSeconds(14));
        var fresh = location.Current;
        time.Advance(TimeSpan.FromSeconds(2));

        Assert.Equal((fix, Desk), (fresh, location.Current));
        Assert.Contains("Test gave no location: unplugged", told);
    }

    [Fact]
    public void Raise_ToAnotherFloor_DropsTheRoomAndSaysThatItIsRelative()
    {
        var place = Desk with { Shape = new SphereShape(new(43, -77, 100), 4) };

        var raised = FloorTrace.Raise(place, new FloorEstimate(4, "4", 10.5, 3, null, BarometerVerdict.Absent));

        Assert.Equal(
            ("4", null, "30", "DHCP+Inertial"), (raised.Civic!["FLR"], raised.Civic["ROOM"], raised.Civic["HNO"], raised.Method));
        Assert.Equal((110.5, 5), (raised.Shape!.Center.Altitude, raised.Shape.VerticalUncertaintyMetres));
        Assert.Contains("above an unknown start", raised.Civic["LOC"]);
    }

    [Fact]
    public async Task Current_IsACoarseFixRatherThanADefaultOrABareState()
    {
        var cell = new Place { Shape = new CircleShape(new(43, -77), 5000) };
        Place[] others = [Desk with { Method = "Default" }, new() { Civic = new([new("country", "US"), new("A1", "NY")]) }];
        var location = new LocationTracker(
            new() { Place = cell, Sources = [.. others.Select(place => new Fixed(place))] }, new FakeTimeProvider(), _ => { });

        await location.StartAsync(CancellationToken.None);

        Assert.Equal(cell, location.Current);
    }

    private sealed class Fixed(Place? place) : LocationSource
    {
        public override string Name => "Test";

        public override Task RunAsync(Action<Place> found, TimeProvider time, CancellationToken cancellation)
        {
            found(place ?? throw new IOException("unplugged"));
            return Task.CompletedTask;
        }
    }
}
