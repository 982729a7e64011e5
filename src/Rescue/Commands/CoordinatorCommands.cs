using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Planning;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Commands;

/// <summary>A coordinator's commands. Each validates its input, or throws, and returns the entries to add.</summary>
internal sealed class CoordinatorCommands(CallOuts callOuts, TimeProvider time)
{
    private const int MaxCorners = 500;
    private const double MaxSectorMetres = 200_000;

    public Revised Revise(string name, string summary, Subject subject)
    {
        Check.That(subject.LastKnown?.IsFix() != false, "The last known position is out of range.");
        Check.That(!(subject.SeenAt > time.GetUtcNow().AddMinutes(5)), "The time last seen is in the future.");
        Check.Range(subject.UncertaintyMetres, 0, 1_000_000, "The uncertainty in metres");
        Check.Range(subject.SpeedKmh, 0, 1000, "The speed in km/h");
        Check.Range(subject.MedianMetres, 10, 1_000_000, "The median distance in metres");
        return new Revised(Check.Name(name), Check.Text(summary), subject with { Basis = Check.Text(subject.Basis, 500) });
    }

    public static Entry Set(Operation operation, Team team)
    {
        Check.That(team.Members.All(id => operation.FindParticipant(id) is not null), "A member must be called out first.");
        Check.Range(team.SweepWidthMetres, 1, 20_000, "The sweep width in metres");
        Check.Range(team.Terminal, 1, 90, "A SARONTAR terminal's number");
        var normalized = team with
        {
            Id = Check.Id(team.Id),
            Name = Check.Name(team.Name),
            Members = [.. team.Members.Distinct()],
            Callsigns = [.. team.Callsigns.Select(callsign => TrackerId.Callsign(Check.Name(callsign ?? ""))).Distinct()],
        };
        return new TeamSet(normalized) { TeamId = team.Id };
    }

    public static Entry Set(Sector sector)
    {
        Check.That(sector.Corners.All(corner => corner?.IsFix() == true), "A corner is out of range.");
        List<Spot> corners =
            [.. sector.Corners.Where((corner, index) => corner != sector.Corners[(index + 1) % sector.Corners.Count])];
        Check.That(corners.Count is >= 3 and <= MaxCorners, $"A sector has 3 to {MaxCorners} corners.");
        Check.That(
            corners.TrueForAll(corner => corner.MetresTo(corners[0]) <= MaxSectorMetres), "The sector is over 200 km wide.");
        Check.That(new SectorPolygon(corners).IsSimple, "The sector's edges cross each other, or it has no area.");
        Check.Range(sector.Weight, 0.01, 100, "The weight");
        return new SectorSet(sector with { Id = Check.Id(sector.Id), Name = Check.Name(sector.Name), Corners = corners });
    }

    public static Entry Set(Operation operation, Marker marker)
    {
        Check.That(marker.At.IsFix(), "The position is out of range.");
        Check.That(marker.Team is null || operation.FindTeam(marker.Team) is not null, "There is no such team.");

        // A reliability of 1 would take so much probability from the rest of the map that no later evidence could restore it.
        Check.Range(marker.Reliability, 0, 0.99, "A clue's reliability");
        return new MarkerSet(marker with { Id = Check.Id(marker.Id), Name = Check.Name(marker.Name) }) { TeamId = marker.Team };
    }

    public static Entry Remove(Operation operation, string part)
    {
        Check.That(
            !operation.Entries.Exists(entry => entry is Assigned && entry.TeamId == part),
            "That team has had a sector, and its trail counts in the plan. Take its members out instead.");
        Check.That(
            operation.FindTeam(part) is not null || operation.FindSector(part) is not null
                || operation.Markers.Exists(marker => marker.Id == part),
            "There is no such team, sector or point.");
        return new Removed(part);
    }

    public static Entry Search(Operation operation, string sector, double? detection)
    {
        Check.That(operation.FindSector(sector) is not null, "There is no such sector.");
        Check.Range(detection, 0, 0.99, "The probability of detection");
        return new Searched(sector, detection);
    }

    public static IEnumerable<Entry> Acknowledge(Operation operation, string id) =>
        operation.Unread.Where(news => news.Id == id).Select(news => new Acknowledged(id) { TeamId = news.TeamId });

    public Entry Assign(Operation operation, string team, string? sector, TrailSet trail)
    {
        Check.That(operation.FindTeam(team) is not null, "There is no such team.");
        Check.That(sector is null || operation.FindSector(sector) is not null, "There is no such sector.");
        return new Assigned(sector, new SearchPlan(operation, trail, time.GetUtcNow()).Suggested?.Id) { TeamId = team };
    }

    public static Entry Message(Operation operation, string? team, string text)
    {
        Check.That(team is null || operation.FindTeam(team) is not null, "There is no such team.");
        Check.That(!string.IsNullOrWhiteSpace(text), "The message is empty.");
        return new Messaged(Check.Text(text, 500)) { TeamId = team };
    }

    public IEnumerable<Entry> Close(Operation operation, string outcome)
    {
        Check.That(!operation.Alarms.Any(), "A call for help has not been taken up.");
        return [.. callOuts.StandDown(operation, operation.Participants), new Closed(Check.Text(outcome))];
    }
}
