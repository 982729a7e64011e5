using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// Whether a party's leaving ends a call. An emergency caller's goes on until they, or their last attendant, choose to end it.
/// </summary>
internal static class Endings
{
    /// <summary>Null when the call goes on. The leg is already out of the call.</summary>
    public static CallOutcome? OutcomeOfLeaving(Call call, Leg leg, bool wasConnected)
    {
        var isByFault = leg.End!.Cause == SessionEndCause.Lost || leg is SipLeg { WasCutOff: true };
        return leg.Role == LegRole.Caller
            ? CallerLeft(call, leg, wasConnected, isByFault)
            : OtherLeft(call, leg, isDeliberate: wasConnected && !isByFault && !leg.HasFailed);
    }

    private static CallOutcome? CallerLeft(Call call, Leg leg, bool wasConnected, bool isByFault) => call switch
    {
        { Caller: not null } => null, // A new session has replaced theirs.
        { Dismissal: { } outcome } => outcome,
        _ when leg is not IncomingLeg && !wasConnected => CallOutcome.Unanswered,
        _ when isByFault => CallOutcome.Dropped,
        { IsKeptWaiting: true, Record.IsEmergencyWork: true } when leg.End!.Cause != SessionEndCause.Local =>
            CallOutcome.Abandoned,
        _ => CallOutcome.Completed,
    };

    private static CallOutcome? OtherLeft(Call call, Leg leg, bool isDeliberate) => call switch
    {
        _ when !leg.Serves || call.Legs.Any(other => other is { Serves: true, HasFailed: false }) => null,
        { Caller: null or (not IncomingLeg and { IsConnected: false }) } => CallOutcome.Unanswered,
        { Record.IsEmergencyWork: true } when !isDeliberate => null, // The caller goes back to the queue.
        _ => CallOutcome.Completed,
    };
}
