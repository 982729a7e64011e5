using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Receives a NENA i3 log event: its type, its call, when it happened, and the fields of that type.</summary>
public delegate void LogEventSink(
    string type, CallIdentifiers call, string? sipCallId, DateTimeOffset? at, params (string Name, object? Value)[] fields);

/// <summary>Writes one call's NENA i3 log events.</summary>
public readonly record struct CallEvents(LogEventSink? Sink, CallIdentifiers Identifiers, string? SipCallId)
{
    private const string Incoming = "incoming";
    private const string Outgoing = "outgoing";

    public void Started(string to, string? from, bool isIncoming = true, DateTimeOffset? at = null) =>
        Add("CallStartLogEvent", at, ("direction", isIncoming ? Incoming : Outgoing), ("to", to), ("from", from));

    public void Ended(string cause, bool isIncoming = true, DateTimeOffset? at = null) =>
        Add("CallEndLogEvent", at, ("direction", isIncoming ? Incoming : Outgoing), ("localUse", new { cause }));

    public void Changed(string state, string? party = null, string? reason = null) =>
        Add(
            "CallStateChangeLogEvent", null, ("state", state), ("direction", Incoming), ("targetId", party),
            ("changeReason", reason));

    /// <summary>Logs that a text passed through. Its content is left to the PSAP's log.</summary>
    public void Processed() => Add("CallProcessLogEvent", null);

    // If no rule chose the route, the route's basis is logged as the rule id.
    public void Routed(RoutingDecision decision, RuleName? rule, string element) => Add(
        "RouteLogEvent",
        null,
        ("recipientUri", decision.NextHop.ToString()),
        ("ruleId", rule?.Id ?? decision.BasisName),
        ("policyOwner", rule?.PolicyOwner ?? element),
        ("policyType", rule?.PolicyType ?? "OriginationRoutePolicy"),
        ("policyQueueName", rule?.QueueName),
        ("policyId", rule?.PolicyId),
        ("cause", decision.Reason));

    public void Asked(XmlExchange exchange)
    {
        var id = $"urn:emergency:uid:queryid:{Tokens.New()}";
        (string, object?)[] response = [("direction", Incoming), ("responseId", id), ("responseStatus", exchange.Fault)];
        if (exchange.IsLost)
        {
            Add(
                "LostQueryLogEvent", exchange.AskedAt, ("queryAdapter", exchange.Request), ("direction", Outgoing),
                ("queryId", id));
            Add("LostResponseLogEvent", null, [("responseAdapter", exchange.Response), .. response]);
        }
        else
        {
            Add(
                "LocationQueryLogEvent", exchange.AskedAt, ("uri", $"{exchange.Server}"), ("text", exchange.Request),
                ("direction", Outgoing), ("queryId", id));
            Add("LocationResponseLogEvent", null, [("text", exchange.Response), .. response]);
        }
    }

    public void Add(string type, DateTimeOffset? at, params (string Name, object? Value)[] fields) =>
        Sink?.Invoke(type, Identifiers, SipCallId, at, fields);
}
