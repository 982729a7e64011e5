using Ng911.Rescue.People;

namespace Ng911.Rescue.Operations;

/// <summary>What is known of whoever is missing.</summary>
/// <param name="Basis">How the last known position was obtained, which shows how far to trust it.</param>
/// <param name="SeenAt">When they were there. While that is not known, their reach has no limit.</param>
/// <param name="SpeedKmh">Their highest plausible speed, in a straight line.</param>
/// <param name="MedianMetres">Half of such people are found within this of their last known position.</param>
internal sealed record Subject(
    DateTimeOffset? SeenAt = null,
    Spot? LastKnown = null,
    double UncertaintyMetres = 0,
    string Basis = "",
    double SpeedKmh = 3,
    double MedianMetres = 1500);

/// <param name="Members">Ids of people who were called out.</param>
/// <param name="SweepWidthMetres">The effective sweep width of the whole team.</param>
/// <param name="Callsigns">Of its APRS trackers, or names of APRS objects.</param>
/// <param name="Terminal">The number of its SARONTAR terminal.</param>
internal sealed record Team(
    string Id,
    string Name,
    IReadOnlyList<string> Members,
    IReadOnlyList<string> Callsigns,
    double SweepWidthMetres = 60,
    int? Terminal = null);

/// <param name="Corners">The first is not repeated at the end.</param>
/// <param name="Weight">The coordinator's multiplier for the probability that its distance alone gives it.</param>
internal sealed record Sector(string Id, string Name, IReadOnlyList<Spot> Corners, double Weight = 1);

internal enum MarkerKind
{
    Place,
    Base,
    Hazard,
    Clue,
}

/// <summary>A point of interest.</summary>
/// <param name="Team">The one that it is meant for; null for all.</param>
/// <param name="Reliability">For a clue: the chance that it is the subject's.</param>
internal sealed record Marker(
    string Id, string Name, Spot At, MarkerKind Kind = MarkerKind.Place, string? Team = null, double Reliability = 0.5);

internal enum Attendance
{
    Called,
    Accepted,
    Declined,
    StoodDown,
}

/// <summary>Someone who was called out.</summary>
/// <param name="DutyPeriods">From each acceptance to its stand-down: the only times at which they may be tracked.</param>
internal sealed record Participant(
    Person Person, Attendance Attendance, IReadOnlyList<(DateTimeOffset From, DateTimeOffset To)> DutyPeriods)
{
    // A phone's fix may be a little older than the tap that asked for it.
    private static readonly TimeSpan Tolerance = TimeSpan.FromSeconds(30);

    public bool WasOutAt(DateTimeOffset time) => DutyPeriods.Any(period => time >= period.From - Tolerance && time <= period.To);

    public Participant WithAttendance(Attendance attendance, DateTimeOffset time) => this with
    {
        Attendance = attendance,
        DutyPeriods = (Attendance == Attendance.Accepted, attendance == Attendance.Accepted) switch
        {
            (false, true) => [.. DutyPeriods, (time, DateTimeOffset.MaxValue)],
            (true, false) => [.. DutyPeriods.SkipLast(1), (DutyPeriods[^1].From, time)],
            (true, true) when time < DutyPeriods[^1].From => [.. DutyPeriods.SkipLast(1), (time, DutyPeriods[^1].To)],
            _ => DutyPeriods,
        },
    };
}
