using System.Text.Json.Serialization;
using Ng911.Rescue.People;
using Ng911.Sip;

namespace Ng911.Rescue.Operations;

/// <summary>One thing that happened in an operation. An operation's state is rebuilt from its entries.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "type")]
[JsonDerivedType(typeof(Opened), "opened")]
[JsonDerivedType(typeof(Revised), "revised")]
[JsonDerivedType(typeof(Noted), "noted")]
[JsonDerivedType(typeof(Closed), "closed")]
[JsonDerivedType(typeof(Reopened), "reopened")]
[JsonDerivedType(typeof(CalledOut), "called-out")]
[JsonDerivedType(typeof(Attended), "attended")]
[JsonDerivedType(typeof(TeamSet), "team")]
[JsonDerivedType(typeof(SectorSet), "sector")]
[JsonDerivedType(typeof(MarkerSet), "marker")]
[JsonDerivedType(typeof(Removed), "removed")]
[JsonDerivedType(typeof(Assigned), "assigned")]
[JsonDerivedType(typeof(Searched), "searched")]
[JsonDerivedType(typeof(Messaged), "messaged")]
[JsonDerivedType(typeof(Replied), "replied")]
[JsonDerivedType(typeof(Reported), "reported")]
[JsonDerivedType(typeof(Acknowledged), "acknowledged")]
[JsonDerivedType(typeof(TextQueued), "text-queued")]
[JsonDerivedType(typeof(TextSettled), "text-settled")]
internal abstract record Entry
{
    /// <summary>A second entry with the same id is a copy, and is dropped.</summary>
    public string Id { get; init; } = Tokens.New();

    /// <summary>When it happened. Left unset, that is when it is received.</summary>
    public DateTimeOffset At { get; init; }

    /// <summary>Later than <see cref="At"/> if a phone buffered it while offline.</summary>
    public DateTimeOffset ReceivedAt { get; init; }

    public string By { get; init; } = "";

    /// <summary>The team that it is from or for.</summary>
    public string? TeamId { get; init; }

    /// <summary>The person whom it is from or about.</summary>
    public string? PersonId { get; init; }

    /// <summary>It came from outside, and stays on the board until a coordinator marks it as seen.</summary>
    public bool IsNews { get; init; }
}

/// <param name="Origin">The PSAP's incident or the beacon alert that it was opened for.</param>
internal sealed record Opened(string Name, string Summary, Subject Subject, string? Origin = null) : Entry;

internal sealed record Revised(string Name, string Summary, Subject Subject) : Entry;

internal sealed record Noted(string Text) : Entry;

internal sealed record Closed(string Outcome) : Entry;

internal sealed record Reopened : Entry;

internal sealed record CalledOut(Person Person) : Entry;

internal sealed record Attended(Attendance Attendance) : Entry;

internal sealed record TeamSet(Team Team) : Entry;

internal sealed record SectorSet(Sector Sector) : Entry;

internal sealed record MarkerSet(Marker Marker) : Entry;

/// <param name="Part">The id of a team, a sector or a marker.</param>
internal sealed record Removed(string Part) : Entry;

/// <param name="Sector">Null takes the team off its sector.</param>
/// <param name="Suggested">The sector that the plan would have chosen.</param>
internal sealed record Assigned(string? Sector, string? Suggested = null) : Entry;

/// <summary>A sector was searched, and the subject was not found.</summary>
/// <param name="Detection">
/// The coordinator's own probability of detection for this search, in place of the one from the trails.
/// </param>
internal sealed record Searched(string Sector, double? Detection = null) : Entry;

/// <summary>From the coordinator to one team, or to all.</summary>
internal sealed record Messaged(string Text) : Entry;

internal enum Reply
{
    Understood,
    Later,
    NotPossible,
}

internal sealed record Replied(string Message, Reply Reply, string Remark = "") : Entry;

internal enum ReportKind
{
    Help,
    Find,
    Photo,
    Note,
}

/// <summary>From the field. A photo is kept under the entry's id.</summary>
internal sealed record Reported(ReportKind Kind, string Text, Spot? Spot = null, bool HasPhoto = false) : Entry;

/// <summary>A coordinator has seen a piece of news, or taken up a call for help, which ends its alarm.</summary>
internal sealed record Acknowledged(string Entry) : Entry;

/// <summary>An SMS to send. It is pending until a <see cref="TextSettled"/> follows.</summary>
/// <param name="About">The id of the message or the assignment that it passes on.</param>
internal sealed record TextQueued(string Number, string Text, string? About = null) : Entry;

/// <param name="Fault">Null if the network took it.</param>
internal sealed record TextSettled(string Text, string? Fault) : Entry;
