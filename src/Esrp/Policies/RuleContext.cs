using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

/// <summary>The facts about one call that a rule's conditions can test.</summary>
/// <param name="stateOf">The latest state of a queue or a service.</param>
/// <param name="zone">The time zone of times of day; null to use each rule's own offset.</param>
internal sealed class RuleContext(
    EmergencyRequest call,
    SipUri normalNextHop,
    DateTimeOffset now,
    TimeZoneInfo? zone,
    Func<StatePackage, SipUri, string> stateOf,
    Func<string, Task<SipUri?>> map)
{
    public EmergencyRequest Call => call;

    public SipRequest Request => call.Request;

    public DateTimeOffset Now => now;

    /// <summary>The URI that the call was sent to, which names the queue.</summary>
    public SipUri? Queue => Request.Headers.Addresses("Route").FirstOrDefault()?.Uri as SipUri;

    /// <summary>LoST's answer for the call's own service, until a rule asks about another.</summary>
    public SipUri NormalNextHop { get; set; } = normalNextHop;

    public DateTimeOffset LocalTime(TimeSpan offset) => zone is null ? now.ToOffset(offset) : TimeZoneInfo.ConvertTime(now, zone);

    public string StateOf(StatePackage package, SipUri uri) => stateOf(package, uri);

    public async ValueTask<bool> MapAsync(string service)
    {
        var found = await map(service);
        NormalNextHop = found ?? NormalNextHop;
        return found is not null;
    }
}
