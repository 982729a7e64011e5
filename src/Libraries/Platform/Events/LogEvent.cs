namespace Ng911.Platform.Events;

/// <summary>
/// A log event of NENA i3 (NENA-STA-010), less what the <see cref="EventLog"/> fills in: its time and its element.
/// </summary>
/// <param name="Type">Such as <c>CallStartLogEvent</c>.</param>
/// <param name="Fields">Those of its type. Each is written as JSON, and one that is null is left out.</param>
public sealed record LogEvent(string Type, params (string Name, object? Value)[] Fields)
{
    public string? CallId { get; init; }

    public string? IncidentId { get; init; }

    public string? SipCallId { get; init; }

    /// <summary>When it happened, if that was before it is logged.</summary>
    public DateTimeOffset? At { get; init; }
}
