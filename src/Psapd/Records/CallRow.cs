using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Psapd.Records;

/// <summary>A row of the <c>calls</c> table.</summary>
internal sealed class CallRow
{
    public required string Id { get; init; }

    public required string Kind { get; init; }

    public required string CallId { get; init; }

    public required string IncidentId { get; init; }

    public required string Service { get; init; }

    public string? CallerKey { get; init; }

    public string? CallerUri { get; init; }

    public string? CallerName { get; init; }

    public string? Contact { get; init; }

    public string? Gateway { get; init; }

    public required string Languages { get; init; }

    public required string Routing { get; init; }

    public string? LocationFault { get; init; }

    public long ArrivedAt { get; init; }

    public long? AnsweredAt { get; init; }

    public string? AnsweredBy { get; init; }

    public long? EndedAt { get; init; }

    public string? Outcome { get; init; }

    public static CallRow Of(CallRecord call) => new()
    {
        Id = call.Id,
        Kind = Words.Of(call.Kind),
        CallId = call.Identifiers.CallId,
        IncidentId = call.Identifiers.IncidentId,
        Service = call.Service,
        CallerKey = Stored.Text(call.CallerKey),
        CallerUri = call.CallerUri?.ToString(),
        CallerName = Stored.Text(call.CallerName),
        Contact = call.Contact?.ToString(),
        Gateway = call.Gateway?.ToString(),
        Languages = Stored.Text(string.Join(',', call.Languages)),
        Routing = string.Join('\n', call.Routing.Select(decision => decision.ToHeaderValue())),
        LocationFault = Stored.Text(call.LocationFault),
        ArrivedAt = call.ArrivedAt.ToUnixTimeMilliseconds(),
        AnsweredAt = call.AnsweredAt?.ToUnixTimeMilliseconds(),
        AnsweredBy = call.AnsweredBy,
        EndedAt = call.EndedAt?.ToUnixTimeMilliseconds(),
        Outcome = call.Outcome is { } outcome ? Words.Of(outcome) : null,
    };

    public CallRecord ToRecord() => new()
    {
        Id = Id,
        Kind = Words.Read<CallKind>(Kind),
        Identifiers = new CallIdentifiers(CallId, IncidentId),
        Service = Service,
        CallerKey = CallerKey,
        CallerUri = AbsoluteUri.Read(CallerUri ?? ""),
        CallerName = CallerName,
        Contact = SipUri.Read(Contact ?? ""),
        Gateway = SipUri.Read(Gateway ?? ""),
        Languages = Languages.Split(',', StringSplitOptions.RemoveEmptyEntries),
        Routing = [.. Routing.Split('\n').Select(RoutingDecision.Read).OfType<RoutingDecision>()],
        LocationFault = LocationFault,
        ArrivedAt = Stored.Time(ArrivedAt),
        AnsweredAt = AnsweredAt is { } answered ? Stored.Time(answered) : null,
        AnsweredBy = AnsweredBy,
        EndedAt = EndedAt is { } ended ? Stored.Time(ended) : null,
        Outcome = Outcome is null ? null : Words.Read<CallOutcome>(Outcome),
    };
}
