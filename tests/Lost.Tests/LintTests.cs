using Ng911.Lost.Intake;
using Ng911.Lost.Review;
using static Ng911.Lost.Tests.Features;

namespace Ng911.Lost.Tests;

public class LintTests
{
    private static readonly string West = Feature("west", Box(-78, 43, -77, 44));
    private static readonly string East = Feature("east", Box(-77, 43, -76, 44));

    public static TheoryData<string[], string, double, double> Flawed => new()
    {
        { [West, Feature("east", Box(-76.999, 43, -76, 44))], "Gap", 43.5, -76.9995 },
        { [West, Feature("east", Polygon("[[-77,43],[-76,43],[-76,44],[-77,44],[-76.8,43.5],[-77,43]]"))], "Gap", 43.5, -76.9 },
        { [West, Feature("east", Polygon(Ring(-77, 43, -76, 44), Ring(-76.6, 43.4, -76.4, 43.6)))], "Gap", 43.5, -76.5 },
        { [West, Feature("east", Box(-77.1, 43, -76, 44))], "Overlap", 43.5, -77.05 },
        { [West, Feature("east", Box(-77.1, 43, -76, 44), ("ServiceURN", "urn:service:sos.psap"))], "Overlap", 43.5, -77.05 },
        { [West, Feature("east", Polygon("[[10,10],[12,12],[12,10],[10,12],[10,10]]"))], "Ring", 11, 11 },
        { [West, Feature("east", Box(-77, 43, -76, 44), ("ServiceURI", "east.example.org"))], "Uri", 43, -77 },
        { [West, East, Feature("north", Box(44, -78, 45, -76))], "Axes", -77, 44.5 },
        { [Feature("west", Box(43, -78, 44, -77))], "Axes", -77.5, 43.5 },
        { [West, Feature("seattle", Box(47, -123, 48, -122))], "Axes", 47, -123 },
    };

    [Theory]
    [MemberData(nameof(Flawed))]
    public void Lint_OneFlaw_IsReportedOnceWithItsPlace(string[] features, string flaw, double latitude, double longitude)
    {
        var remark = Assert.Single(FlawsIn(features));

        Assert.Equal(flaw, remark.Flaw.ToString());
        Assert.True(
            remark.Place!.IsWithinDistance(new NetTopologySuite.Geometries.Point(longitude, latitude), 1e-6), $"{remark}");
    }

    [Fact]
    public void Lint_SoundLayers_HaveNoFindings() => Assert.Empty(FlawsIn(
        West,
        East,
        Feature("island", Box(-75, 43, -74, 44)),
        Feature("fire", Box(-77.5, 43, -76.5, 44), ("ServiceURN", "urn:service:sos.fire")),
        Feature("old", Box(-70, 43, -69, 44), ("Expire", "2031-01-01")),
        Feature("new", Box(-70, 43, -69, 44), ("Effective", "2031-01-01"))));

    private static List<Remark> FlawsIn(params string[] features)
    {
        using var scratch = new Scratch();
        return new Lint(500, LostServer.Start).Run([scratch.Write("a.geojson", Collection(features))], new()).FindAll(remark =>
            remark.Flaw != Flaw.None);
    }
}
