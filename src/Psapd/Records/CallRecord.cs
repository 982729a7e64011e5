using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Psapd.Records;

/// <summary>What is known about a call: kept up while it lasts, and read back from the log afterwards.</summary>
internal sealed class CallRecord
{
    private static readonly TimeSpan StaleAfter = TimeSpan.FromMinutes(5);

    public string Id { get; init; } = Tokens.New();

    public required CallKind Kind { get; init; }

    public required CallIdentifiers Identifiers { get; set; }

    public required DateTimeOffset ArrivedAt { get; init; }

    public string Service { get; init; } = "";

    public string? CallerKey { get; set; }

    public AbsoluteUri? CallerUri { get; set; }

    public string? CallerName { get; set; }

    public SipUri? Contact { get; init; }

    public SipUri? Gateway { get; set; }

    public IReadOnlyList<string> Languages { get; init; } = [];

    public IReadOnlyList<RoutingDecision> Routing { get; init; } = [];

    /// <summary>What was wrong with the location that came with the call, or why there was none.</summary>
    public string? LocationFault { get; init; }

    public DateTimeOffset? AnsweredAt { get; set; }

    public string? AnsweredBy { get; set; }

    public DateTimeOffset? EndedAt { get; set; }

    public CallOutcome? Outcome { get; set; }

    public List<Fix> Trail { get; init; } = [];

    public List<CallEvent> Timeline { get; init; } = [];

    public List<DataBlock> Data { get; init; } = [];

    public List<CallRecording> Recordings { get; init; } = [];

    /// <summary>Those of our own people who have been on the call as call-takers.</summary>
    public HashSet<string> JoinedBy { get; init; } = [];

    /// <summary>Whether the other end is an emergency caller, who must be queued rather than lost.</summary>
    public bool IsEmergencyWork => Kind is CallKind.Emergency or CallKind.Callback;

    /// <summary>Whether it ended in a way that puts its caller on the callback list.</summary>
    public bool IsOwedCallback =>
        IsEmergencyWork && Outcome is CallOutcome.Abandoned or CallOutcome.Dropped or CallOutcome.CutOff or CallOutcome.Failed;

    public Fix? Location => Trail.Count > 0 ? Trail[^1] : null;

    public string CallerLabel => CallerKey ?? CallerName ?? "Unknown caller";

    /// <summary>The caller, as the subject of a PIDF-LO.</summary>
    public string Entity => CallerUri?.ToString() ?? "pres:anonymous@anonymous.invalid";

    /// <summary>Everything that a call-taker should not take on trust, in words for them.</summary>
    public IEnumerable<string> Doubts => Kind is CallKind.Dialled ? [] : new[]
    {
        Location is null ? $"Ask where the caller is: {LocationFault}"
            : LocationFault is not null && Location.Source == FixSource.Call
                ? $"Part of the location was damaged: {LocationFault}"
            : null,
        Location?.Place.Doubt is { } doubt && (Location.Source != FixSource.Call || LocationFault?.Contains(doubt) != true)
            ? $"Confirm the location: {doubt}"
            : null,
        Location?.Place.Method?.Split('+')[0].ToUpperInvariant() switch
        {
            "MANUAL" => "The location is from subscriber records or was typed in, not measured",
            "DEFAULT" => "The location is a default, not the caller's",
            "TEXTED" when Location.Place.Civic is not null => "The address was read from the caller's words; confirm it",
            "CELL" => "The location is that of the cell tower or its sector",
            _ => null,
        },
        Location?.Place.Method?.EndsWith(Place.InertialMethod, StringComparison.OrdinalIgnoreCase) == true
            ? "The floor is an estimate from the phone's motion; confirm it"
            : null,
        Location is { Source: FixSource.EarlierCall } ? "The location is from the caller's earlier call"
            : Location is { Place.Timestamp: { } found } && Location.ReceivedAt - found > StaleAfter
                ? $"The location was already {Age(Location.ReceivedAt - found)} old when it came"
            : null,
        Routing.LastOrDefault(decision => decision.IsUncertain) is { } uncertain
            ? $"The caller may be outside our area: {uncertain.Reason}"
            : null,
    }.OfType<string>();

    /// <summary>The place and the doubts on one line, for a phone.</summary>
    public string Briefing => string.Join(". ", [Location?.Place.ToString() ?? "No location", .. Doubts]);

    public static CallRecord Of(
        SipRequest invite,
        ServiceUrn service,
        IReadOnlyList<string> languages,
        PsapOptions options,
        DateTimeOffset now,
        CallKind kind = CallKind.Emergency)
    {
        var caller = CallerIdentity.Of(invite, options.Numbering);
        var location = ConveyedLocation.Of(invite);
        return new CallRecord
        {
            Kind = service.IsTest ? CallKind.Test : kind,
            Identifiers = CallIdentifiers.Of(invite, options.ElementId),
            ArrivedAt = now,
            Service = service.Name,
            CallerKey = caller.Primary?.Key,
            CallerUri = caller.Primary?.Uri,
            CallerName = caller.DisplayName,
            Contact = invite.Contact,
            Gateway = Callback.GatewayOf(invite),
            Languages = languages,
            Routing = RoutingDecision.Of(invite),
            LocationFault = location.Best is null ? location.Lack : location.Fault,
            Trail = location.Combined is { } place ? [new Fix(place, FixSource.Call, now)] : [],
        };
    }

    public static CallRecord ForDialling(string callee, PsapOptions options, DateTimeOffset now) => new()
    {
        Kind = CallKind.Dialled,
        Identifiers = CallIdentifiers.New(options.ElementId),
        ArrivedAt = now,
        CallerName = callee,
    };

    /// <summary>A new call to this one's caller, about the same incident.</summary>
    public CallRecord ForCallback(PsapOptions options, DateTimeOffset now) => new()
    {
        Kind = CallKind.Callback,
        Identifiers = CallIdentifiers.New(options.ElementId) with { IncidentId = Identifiers.IncidentId },
        ArrivedAt = now,
        Service = Service,
        CallerKey = CallerKey,
        CallerUri = CallerUri,
        CallerName = CallerName,
        Contact = Contact,
        Gateway = Gateway,
        Languages = Languages,
        LocationFault = Location is null ? LocationFault : null,
        Trail = Location is null ? [] : [Location with { Source = FixSource.EarlierCall }],
    };

    /// <summary>RFC 6881 §15: says who answered a test, for which service and place.</summary>
    public string TestReport(string psap) =>
        $"PSAP: {psap}\r\nService: {Service}\r\nLocation: {Location?.Place.ToString() ?? "none"}\r\n";

    /// <summary>Takes on another record's caller and incident.</summary>
    public void Adopt(CallRecord other) =>
        (Identifiers, CallerKey, CallerUri, CallerName, Gateway) =
        (other.Identifiers, other.CallerKey, other.CallerUri, other.CallerName, other.Gateway);

    public bool WasJoinedBy(string account) => JoinedBy.Contains(account);

    private static string Age(TimeSpan age) => age switch
    {
        { TotalDays: >= 2 } => $"{age.Days} days",
        { TotalHours: >= 2 } => $"{(int)age.TotalHours} hours",
        _ => $"{(int)age.TotalMinutes} minutes",
    };
}
