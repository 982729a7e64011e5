using System.Text.Json.Nodes;
using System.Xml.Linq;
using Ng911.Caller.Recordings;
using Ng911.Indoor.Tests.Simulation;
using Ng911.Platform;

namespace Ng911.Indoor.Tests;

public class ReportTests
{
    private static readonly Recording Ride = new(new Phone(1).Record(new Walker(1).Stand(5).Elevator(-2).Stand(5)), []);

    [Fact]
    public void Json_HasTheFloorAndEachSegments()
    {
        var report = JsonNode.Parse(FloorReport.Json(Ride.Track(new Building(), 6)))!;

        Assert.Equal((4, false), ((int)report["floor"]!, (bool)report["relative"]!));
        Assert.Equal(
            ["standing 6", "elevator 4", "standing 4"],
            report["segments"]!.AsArray().Select(segment => $"{segment!["activity"]} {segment["floor"]}"));
    }

    [Fact]
    public void Text_WithNoStartFloor_SaysThatItIsRelative() =>
        Assert.Contains("Relative estimate: -2 floors", FloorReport.Text(Ride.Track(new Building(), null)));

    [Fact]
    public void Plot_DrawsTheFloorsGoingDown()
    {
        using var scratch = new Scratch();

        FloorPlot.Save(scratch.PathOf("ride.svg"), Ride, Ride.Track(new Building(), 6));

        var elements = XElement.Load(scratch.PathOf("ride.svg")).Elements().ToList();
        var line = elements.Single(element => (string?)element.Attribute("stroke-width") == "2.5");
        var points = line.Attribute("points")!.Value.Split(' ');
        Assert.StartsWith("Estimated floor: 4", elements[0].Value);
        Assert.Equal(["116", "116", "276", "276"], points.Select(point => point.Split(',')[1]));
    }

    [Fact]
    public void Plot_IntoAMissingFolder_IsRefusedByName()
    {
        using var scratch = new Scratch();
        var path = scratch.PathOf("missing/ride.svg");

        var error = Assert.Throws<InputException>(() => FloorPlot.Save(path, Ride, Ride.Track(new Building(), 6)));

        Assert.StartsWith($"{path} cannot be written", error.Message);
    }
}
