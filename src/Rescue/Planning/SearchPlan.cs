using NetTopologySuite.Geometries;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Planning;

/// <param name="Probability">That the subject is in it. Null while there is no last known position.</param>
/// <param name="Detection">That the teams would have found them there, by their trails so far.</param>
/// <param name="Searched">When it was last declared searched, and the detection that the plan allows for.</param>
internal sealed record SectorOdds(
    Sector Sector, double SquareMetres, double? Probability, double Coverage, double Detection, EmptySearch? Searched);

internal sealed record EmptySearch(DateTimeOffset At, double Detection);

/// <param name="Share">Of the probability, before any evidence.</param>
internal sealed record Ring(double Share, double Metres);

/// <summary>An operation's search probabilities at a given time. docs/rescue.md gives the formulas.</summary>
internal sealed class SearchPlan
{
    // A trail can never show that a sector is certainly empty.
    private const double MaxDetection = 0.99;

    private static readonly double[] RingShares = [0.25, 0.5, 0.75, 0.95, 1];

    public SearchPlan(Operation operation, TrailSet trails, DateTimeOffset time)
    {
        var effort = new Effort(operation, trails);
        Sectors = [.. operation.Sectors.Select(sector => Measure(sector, operation, effort, time))];
        if (operation.Subject.LastKnown is not { } origin)
        {
            return;
        }

        var (projection, reach) = (new LocalProjection(origin), new Reach(operation.Subject, time));
        var areas = Sectors.Select(odds => (Odds: odds, Polygon: new SectorPolygon(odds.Sector.Corners, projection))).ToList();

        // Where sectors overlap, only the greatest weight or detection applies, so that nothing counts twice.
        double Greatest(Coordinate point, Func<SectorOdds, double> value, double elsewhere) =>
            areas.Where(area => area.Polygon.Covers(point)).Max(area => (double?)value(area.Odds)) ?? elsewhere;
        var map = new ProbabilityMap(reach);
        map.Update(point => Greatest(point, odds => odds.Sector.Weight, elsewhere: 1));
        foreach (var clue in operation.Markers.Where(marker => marker.Kind == MarkerKind.Clue))
        {
            map.AddClue(projection.Of(clue.At), clue.Reliability);
        }

        Success = 1 - map.Update(point => 1 - Greatest(point, odds => odds.Searched?.Detection ?? 0, elsewhere: 0));
        Sectors = areas.ConvertAll(area => area.Odds with { Probability = map.Within(area.Polygon.Covers) });
        Elsewhere = map.Within(point => !areas.Exists(area => area.Polygon.Covers(point)));
        var rings = RingShares.Select(share => new Ring(share, reach.MetresHolding(share)));
        Rings = [.. rings.Where(ring => double.IsFinite(ring.Metres))];

        // For any one team, the rate of success is greatest where the probability is densest.
        Suggested = Sectors
            .Where(odds => odds.Probability > 0 && !operation.Assignments.Values.Any(team => team.Sector == odds.Sector.Id))
            .MaxBy(odds => odds.Probability / odds.SquareMetres)?.Sector;
    }

    public IReadOnlyList<SectorOdds> Sectors { get; }

    /// <summary>The ring with a share of 1 is the furthest that the subject could have gone.</summary>
    public IReadOnlyList<Ring> Rings { get; } = [];

    /// <summary>The probability that the subject is in no sector.</summary>
    public double? Elsewhere { get; }

    /// <summary>The probability that the searches declared so far would have found them.</summary>
    public double? Success { get; }

    /// <summary>The best of the sectors that no team has.</summary>
    public Sector? Suggested { get; }

    private static SectorOdds Measure(Sector sector, Operation operation, Effort effort, DateTimeOffset time)
    {
        var polygon = new SectorPolygon(sector.Corners);
        var coverage = effort.CoverageOf(polygon, time);
        var (searched, credited) = ((EmptySearch?)null, 0.0);
        foreach (var search in operation.Entries.OfType<Searched>().Where(search => search.Sector == sector.Id))
        {
            // Each search is a further chance, and is worth the ground covered since the one before.
            var soFar = effort.CoverageOf(polygon, search.At);
            var missed =
                (1 - (searched?.Detection ?? 0)) * (1 - (search.Detection ?? Effort.DetectionOf(Math.Max(0, soFar - credited))));
            (searched, credited) = (new EmptySearch(search.At, Math.Min(MaxDetection, 1 - missed)), soFar);
        }

        return new SectorOdds(sector, polygon.SquareMetres, null, coverage, Effort.DetectionOf(coverage), searched);
    }
}
