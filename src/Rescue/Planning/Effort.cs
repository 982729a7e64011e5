using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Planning;

/// <summary>How thoroughly the teams' trails have covered an area.</summary>
internal sealed class Effort
{
    // Longer legs and less accurate points earn no coverage, because the route that was walked is unknown.
    private const double MaxLegMetres = 300;
    private const double MaxErrorMetres = 100;

    // A stationary receiver's position drifts by about this much, which would add up to kilometres in an hour.
    private const double DriftMetres = 15;

    private readonly List<(Team Team, List<List<Leg>> Trails)> _teams;

    public Effort(Operation operation, TrailSet trails)
    {
        var byTeam = trails.ByTracker
            .SelectMany(trail => LegsOf(trail.Value).GroupBy(leg => operation.TeamOf(trail.Key, leg.To.At)))
            .ToLookup(legs => legs.Key, legs => legs.ToList());
        _teams = [.. operation.Teams.Select(team => (team, byTeam[team.Id].ToList()))];
    }

    /// <summary>Koopman's formula for random search.</summary>
    public static double DetectionOf(double coverage) => 1 - Math.Exp(-coverage);

    /// <summary>
    /// Sweep width times distance, over area, summed over the teams. A team's trackers walk together, so its longest trail in
    /// the sector stands for it.
    /// </summary>
    public double CoverageOf(SectorPolygon polygon, DateTimeOffset until)
    {
        double MetresOf(List<Leg> trail) =>
            trail.TakeWhile(leg => leg.To.At <= until).Sum(leg => polygon.MetresAlong(leg.From.Spot, leg.To.Spot));
        return _teams.Sum(each => each.Team.SweepWidthMetres * each.Trails.Select(MetresOf).DefaultIfEmpty().Max())
            / polygon.SquareMetres;
    }

    private static IEnumerable<Leg> LegsOf(IEnumerable<TrailPoint> trail)
    {
        TrailPoint? from = null;
        foreach (var to in trail.Where(point => !(point.AccuracyMetres > MaxErrorMetres)))
        {
            var metres = from?.Spot.MetresTo(to.Spot) ?? double.PositiveInfinity;
            if (metres >= Math.Max(DriftMetres, to.AccuracyMetres ?? 0))
            {
                if (metres <= MaxLegMetres)
                {
                    yield return new Leg(from!, to);
                }

                from = to;
            }
        }
    }

    private readonly record struct Leg(TrailPoint From, TrailPoint To);
}
