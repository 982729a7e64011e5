using CsCheck;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Planning;
using Ng911.Rescue.Trails;
using static Ng911.Rescue.Tests.Terrain;

namespace Ng911.Rescue.Tests.Planning;

public class SearchPlanTests
{
    private static readonly DateTimeOffset Evening = Noon.AddHours(6);

    private static readonly Subject Walker = new(SeenAt: null, Origin, MedianMetres: 1000);
    private static readonly TeamSet Team = new(new Team("t", "T", [], ["A", "B"], SweepWidthMetres: 100));

    [Theory]
    [InlineData(500)]
    [InlineData(1000)]
    [InlineData(3000)]
    public void Probability_OfASquareAroundTheLastKnownPosition_IsTheDistributionsIntegral(double half)
    {
        // The integral of m² / (π (m² + r²)²) over a square of half-side a.
        var ratio = half / double.Hypot(half, 1000);
        var expected = 4 / Math.PI * ratio * Math.Atan(ratio);

        var plan = Plan([], new SectorSet(Box("s", -half, -half, half, half)));

        Assert.Equal(expected, plan.Sectors[0].Probability!.Value, 0.002);
        Assert.Equal(1 - expected, plan.Elsewhere!.Value, 0.002);
    }

    [Fact]
    public void Rings_AreQuantilesCutOffWhereTheSubjectCouldHaveReached()
    {
        var recent = Walker with { SeenAt = Evening.AddMinutes(-19), SpeedKmh = 3 };

        var plan = new SearchPlan(Operation(recent, new SectorSet(Box("far", 1100, 0, 2000, 900))), TrailSet.Empty, Evening);

        Assert.Equal([577, 1000, 1732, 4359], Plan([]).Rings.Select(ring => Math.Round(ring.Metres)));
        Assert.Equal([378, 577, 775, 951, 1000], plan.Rings.Select(ring => Math.Round(ring.Metres)));
        Assert.Equal(0, plan.Sectors[0].Probability);
        Assert.Null(plan.Suggested);
    }

    [Fact]
    public void Detection_IsFromTheTeamsLongestTrailInsideTheSector()
    {
        // 1,000 m of the longer trail are inside: 100 m × 1,000 m over 1,000 m × 200 m is a coverage of a half.
        var plan = Plan(
            [.. Walk("aprs:A", -200, 1300, 50), .. Walk("aprs:B", 0, 400, 150)], Team, new SectorSet(Box("s", 0, 0, 1000, 200)));

        Assert.Equal(0.5, plan.Sectors[0].Coverage, 0.005);
        Assert.Equal(0.3935, plan.Sectors[0].Detection, 0.005);
    }

    [Fact]
    public void Coverage_OfAStillReceiverAGapOrNobodysTracker_IsNone()
    {
        var random = new Random(1);
        var still = Enumerable.Range(0, 3000)
            .Select(second => Point("aprs:A", second, 500 + random.Next(10), 100 + random.Next(10)));
        TrailPoint[] gap = [Point("aprs:B", 0, 10, 50), Point("aprs:B", 900, 990, 50)];

        var plan = Plan([.. still, .. gap, .. Walk("aprs:C", 0, 1000, 50)], Team, new SectorSet(Box("s", 0, 0, 1000, 200)));

        Assert.Equal(0, plan.Sectors[0].Coverage);
    }

    [Fact]
    public void EmptySearch_MovesProbabilityByBayesRuleAndTheSuggestionWithIt()
    {
        Entry[] sectors = [new SectorSet(Box("near", -400, -400, 400, 400)), new SectorSet(Box("next", 400, -400, 1200, 400))];
        var before = Plan([], sectors);
        var (near, next) = (before.Sectors[0].Probability!.Value, before.Sectors[1].Probability!.Value);

        var after = Plan([], [.. sectors, new Searched("near", 0.8)]);

        Assert.Equal(near * 0.2 / (1 - (near * 0.8)), after.Sectors[0].Probability!.Value, 1e-9);
        Assert.Equal(next / (1 - (near * 0.8)), after.Sectors[1].Probability!.Value, 1e-9);
        Assert.Equal(near * 0.8, after.Success!.Value, 1e-9);
        Assert.Equal(("near", "next"), (before.Suggested!.Id, after.Suggested!.Id));
    }

    [Fact]
    public void EmptySearch_CountsTheTrailUpToItsDeclarationOnly()
    {
        var declared = new Searched("s") { At = Noon.AddMinutes(10) };

        var odds = Plan([.. Walk("aprs:A", 0, 1000, 50)], Team, new SectorSet(Box("s", 0, 0, 1000, 200)), declared).Sectors[0];

        Assert.Equal(1 - Math.Exp(-0.25), odds.Searched!.Detection, 0.005);
    }

    [Fact]
    public void EmptySearches_OfOneSector_AddUp()
    {
        Entry[] searches = [new Searched("s", 0.6), new Searched("s") { At = Noon.AddHours(1) }];

        var odds =
            Plan([.. Walk("aprs:A", 0, 1000, 50)], [Team, new SectorSet(Box("s", 0, 0, 1000, 200)), .. searches]).Sectors[0];

        Assert.Equal(1 - (0.4 * Math.Exp(-0.5)), odds.Searched!.Detection, 0.005);
    }

    [Theory]
    [InlineData(0, "west")]
    [InlineData(0.7, "east")]
    public void Clue_DrawsTheSearchTowardsItAsFarAsItIsBelieved(double reliability, string suggested)
    {
        var clue = new MarkerSet(new Marker("c", "Glove", At(1500, 0), MarkerKind.Clue, Reliability: reliability));

        var plan = Plan(
            [], new SectorSet(Box("west", -1100, -300, -500, 300)), new SectorSet(Box("east", 1200, -300, 1800, 300)), clue);

        Assert.Equal(suggested, plan.Suggested!.Id);
    }

    [Fact]
    public void Suggestion_PassesOverATakenSectorAndFollowsTheCoordinatorsWeight()
    {
        Entry[] entries =
        [
            Team, new SectorSet(Box("a", 0, 0, 300, 300)), new SectorSet(Box("b", 300, 0, 600, 300)),
            new SectorSet(Box("c", 600, 0, 900, 300) with { Weight = 1.5 }), new Assigned("a") { TeamId = "t" },
        ];

        Assert.Equal("b", Plan([], entries).Suggested!.Id);
        Assert.Equal("c", Plan([], [.. entries, new SectorSet(Box("c", 600, 0, 900, 300) with { Weight = 3 })]).Suggested!.Id);
    }

    [Fact]
    public void Probabilities_AfterAnyEvidence_SumToOne() => Seeded.ForAll(
        Gen.Select(Gen.Double[0, 0.99].Array[3], Gen.Double[-50_000, 50_000], Gen.Double[0.01, 100]),
        drawn =>
        {
            var (shares, east, weight) = drawn;
            var plan = Plan(
                [],
                new SectorSet(Box("a", -900, -900, 0.01, 900) with { Weight = weight }),
                new SectorSet(Box("b", 0.02, -900, 900, 900)),
                new Searched("a", shares[0]),
                new Searched("b", shares[1]),
                new MarkerSet(new Marker("c", "Clue", At(east, 0), MarkerKind.Clue, Reliability: shares[2])));
            Assert.Equal(1, plan.Sectors.Sum(odds => odds.Probability!.Value) + plan.Elsewhere!.Value, 1e-6);
        },
        count: 15);

    [Fact]
    public void Sector_AcrossTheAntimeridian_HasItsTrueArea()
    {
        Spot[] corners = [new(52, 179.995), new(52, -179.995), new(52.01, -179.995), new(52.01, 179.995)];

        Assert.Equal(686.78 * 1112.67, new SectorPolygon(corners).SquareMetres, 800.0);
    }

    private static SearchPlan Plan(TrailPoint[] points, params Entry[] entries) =>
        new(Operation(Walker, entries), Terrain.Trails(points), Evening);
}
