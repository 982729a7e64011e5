using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Planning;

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

/// <summary>Each tracker's latest position at a given time, which trackers are stale, and each team's progress.</summary>
internal sealed class TeamTracking(Operation operation, TrailSet trails, DateTimeOffset time, TimeSpan staleAfter)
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
               TrackerId.NameOf(tracker, operation),
               operation.FindTeam(operation.TeamOf(tracker, time))?.Id,
               latest,
               isExpected && !(time - latest?.At <= staleAfter)),
    ];

    private HashSet<string> Expected => field ??=
    [
        .. operation.Teams.SelectMany(team => TrackerId.AllOf(team with { Members = [] }).Except([TrackerId.OfTeam(team.Id)])),
        .. operation.Participants.Where(participant => participant.Attendance == Attendance.Accepted)
            .Select(participant => TrackerId.OfPerson(participant.Person.Id)),
    ];

    /// <summary>A team has left its sector when one of its trackers, having been inside, was last heard well outside.</summary>
    public Progress ProgressOf(Team team)
    {
        if (operation.SectorOf(team) is not { } sector)
        {
            return Progress.Unassigned;
        }

        var (polygon, since) = (new SectorPolygon(sector.Corners), operation.Assignments[team.Id].At);
        bool HasBeenInside(TrackerState tracker) => trails.ByTracker[tracker.Id].Reverse()
            .TakeWhile(point => point.At >= since)
            .Any(point => point.At <= time && polygon.Covers(point.Spot));
        var arrived = Trackers
            .Where(tracker => tracker.Team == team.Id && tracker.Latest is not null && Expected.Contains(tracker.Id))
            .Where(HasBeenInside)
            .Select(tracker => tracker.Latest!)
            .ToList();
        if (arrived.Count == 0)
        {
            return Progress.OnTheWay;
        }

        var hasLeft = arrived.Exists(point => polygon.MetresFrom(point.Spot) > MarginMetres + (point.AccuracyMetres ?? 0));
        return hasLeft ? Progress.LeftSector : Progress.InSector;
    }
}
