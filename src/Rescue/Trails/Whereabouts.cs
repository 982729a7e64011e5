using Ng911.Rescue.Operations;
using Ng911.Rescue.Planning;

namespace Ng911.Rescue.Trails;

/// <param name="Latest">Null for one that has never been heard.</param>
/// <param name="IsStale">It should be reporting, and has been silent for too long.</param>
internal sealed record TrackerState(string Id, string Name, string? Team, TrailPoint? Latest, bool IsStale);

internal enum Progress
{
    Unassigned,
    OnTheWay,
    InSector,
    LeftSector,
}

/// <summary>Where everyone is at one time, who has fallen silent, and who has strayed.</summary>
internal sealed class Whereabouts(Operation operation, TrailSet trails, DateTimeOffset time, TimeSpan staleAfter)
{
    // A team that walks its sector's edge is still at work.
    private const double MarginMetres = 50;

    public IReadOnlyList<TrackerState> Trackers => field ??=
    [
        .. from tracker in Expected.Union(trails.ByTracker.Keys).Order(StringComparer.Ordinal)
           let latest = trails.Latest(tracker, time)
           let isExpected = operation.IsOpen && Expected.Contains(tracker)
           where latest is not null || isExpected
           select new TrackerState(
               tracker,
               Tracker.NameOf(tracker, operation),
               operation.FindTeam(operation.TeamOf(tracker, time))?.Id,
               latest,
               isExpected && !(time - latest?.At <= staleAfter)),
    ];

    private HashSet<string> Expected => field ??=
    [
        .. operation.Teams.SelectMany(team => Tracker.AllOf(team with { Members = [] }).Except([Tracker.OfTeam(team.Id)])),
        .. operation.Participants.Where(participant => participant.Attendance == Attendance.Accepted)
            .Select(participant => Tracker.OfPerson(participant.Person.Id)),
    ];

    /// <summary>A team has left its sector when one of its trackers, having been inside, was last heard well outside.</summary>
    public Progress ProgressOf(Team team)
    {
        if (operation.SectorOf(team) is not { } sector)
        {
            return Progress.Unassigned;
        }

        var (ground, since) = (new Ground(sector.Corners), operation.Assignments[team.Id].At);
        bool HasBeenInside(TrackerState tracker) => trails.ByTracker[tracker.Id].Reverse()
            .TakeWhile(point => point.At >= since)
            .Any(point => point.At <= time && ground.Covers(point.Spot));
        var arrived = Trackers
            .Where(tracker => tracker.Team == team.Id && tracker.Latest is not null && Expected.Contains(tracker.Id))
            .Where(HasBeenInside)
            .Select(tracker => tracker.Latest!)
            .ToList();
        return arrived.Count == 0 ? Progress.OnTheWay
            : arrived.Exists(point => ground.MetresFrom(point.Spot) > MarginMetres + (point.AccuracyMetres ?? 0))
                ? Progress.LeftSector
            : Progress.InSector;
    }
}
