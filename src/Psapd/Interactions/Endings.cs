using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>
/// Whether a party's leaving ends a call. An emergency caller's goes on until they, or their last attendant, choose to end it.
/// </summary>
internal static class Endings
{
    /// <summary>Null when the call goes on. The party is already out of the call.</summary>
    public static CallOutcome? OutcomeOfLeaving(Interaction call, Party party, SessionEndCause cause)
    {
        var isByFault = cause == SessionEndCause.Lost || party.WasCutOff;
        return party.Role == LegRole.Caller
            ? CallerLeft(call, party, cause, isByFault)
            : OtherLeft(call, party, isDeliberate: party.IsConnected && !isByFault && !party.Media.HasFailed);
    }

    private static CallOutcome? CallerLeft(Interaction call, Party caller, SessionEndCause cause, bool isByFault) => call switch
    {
        { Caller: not null } => null, // A new session has replaced theirs.
        { Dismissal: { } outcome } => outcome,
        _ when caller is { IsInbound: false, IsConnected: false } => CallOutcome.Unanswered,
        _ when isByFault => CallOutcome.Dropped,
        { IsKeptWaiting: true, Record.IsEmergencyWork: true } when cause != SessionEndCause.Local => CallOutcome.Abandoned,
        _ => CallOutcome.Completed,
    };

    private static CallOutcome? OtherLeft(Interaction call, Party party, bool isDeliberate) => call switch
    {
        _ when !party.Serves || call.Attendants.Any() => null,
        { Caller: null or { IsInbound: false, IsConnected: false } } => CallOutcome.Unanswered,
        { Record.IsEmergencyWork: true } when !isDeliberate => null, // The caller goes back to the queue.
        _ => CallOutcome.Completed,
    };
}
