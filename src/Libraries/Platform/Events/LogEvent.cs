namespace Ng911.Platform.Events;

/// <summary>A NENA i3 log event (NENA-STA-010). The <see cref="EventLog"/> adds its time and its element.</summary>
/// <param name="Type">Such as <c>CallStartLogEvent</c>.</param>
/// <param name="Fields">The fields of its type. Each is written as JSON, and a null one is left out.</param>
public sealed record LogEvent(string Type, params (string Name, object? Value)[] Fields)
{
    public string? CallId { get; init; }

    public string? IncidentId { get; init; }

    public string? SipCallId { get; init; }

    /// <summary>When it happened, if that was before it is logged.</summary>
    public DateTimeOffset? At { get; init; }
}
