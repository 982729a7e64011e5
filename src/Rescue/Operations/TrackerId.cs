namespace Ng911.Rescue.Operations;

/// <summary>
/// The keys that trails are stored under. A person has one trail for all sources, so that duplicate points are detected.
/// </summary>
internal static class TrackerId
{
    public static string OfPerson(string id) => $"person:{id}";

    public static string OfCallsign(string callsign) => $"aprs:{Callsign(callsign)}";

    public static string OfTerminal(int number) => $"sarontar:{number}";

    /// <summary>For files that are the team's as a whole.</summary>
    public static string OfTeam(string id) => $"team:{id}";

    /// <summary>An SSID of zero is the same as none.</summary>
    public static string Callsign(string text) =>
        text.Trim().ToUpperInvariant() is var upper && upper is [.. var bare, '-', '0'] ? bare : upper;

    public static IEnumerable<string> AllOf(Team team) =>
    [
        OfTeam(team.Id),
        .. team.Members.Select(OfPerson),
        .. team.Callsigns.Select(OfCallsign),
        .. team.Terminal is { } number ? [OfTerminal(number)] : Array.Empty<string>(),
    ];

    public static string NameOf(string tracker, Operation operation) => tracker.Split(':', 2) switch
    {
        ["person", var id] => operation.FindParticipant(id)?.Person.Name ?? id,
        ["sarontar", var number] => $"Terminal {number}",
        ["team", var id] => $"{operation.FindTeam(id)?.Name ?? id} (file)",
        var parts => parts[^1],
    };
}
