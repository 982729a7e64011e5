using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Planning;

/// <summary>How thoroughly the teams' trails have covered some ground.</summary>
internal sealed class Effort
{
    // Nothing is known of the way between two points that are further apart, or of a point that is vaguer.
    private const double LongestLegMetres = 300;
    private const double VaguestMetres = 100;

    // A receiver that lies still wanders by about this, and would add up to kilometres in an hour.
    private const double WanderMetres = 15;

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
    /// Sweep width times distance, over area, summed over the teams. A team's trackers walk together, so its longest trail in the
    /// sector stands for it.
    /// </summary>
    public double CoverageOf(Ground ground, DateTimeOffset until)
    {
        double MetresOf(List<Leg> trail) =>
            trail.TakeWhile(leg => leg.To.At <= until).Sum(leg => ground.MetresAlong(leg.From.Spot, leg.To.Spot));
        return _teams.Sum(each => each.Team.SweepWidthMetres * each.Trails.Select(MetresOf).DefaultIfEmpty().Max())
            / ground.SquareMetres;
    }

    private static IEnumerable<Leg> LegsOf(IEnumerable<TrailPoint> trail)
    {
        TrailPoint? from = null;
        foreach (var to in trail.Where(point => !(point.AccuracyMetres > VaguestMetres)))
        {
            var metres = from?.Spot.MetresTo(to.Spot) ?? double.PositiveInfinity;
            if (metres >= Math.Max(WanderMetres, to.AccuracyMetres ?? 0))
            {
                if (metres <= LongestLegMetres)
                {
                    yield return new Leg(from!, to);
                }

                from = to;
            }
        }
    }

    private readonly record struct Leg(TrailPoint From, TrailPoint To);
}
