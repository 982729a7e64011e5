using Ng911.Emergency;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Logging;

/// <summary>Puts what happens to calls into the event log, in NENA's terms.</summary>
internal sealed class CallJournal(LogEventSink sink) : ISubscriber
{
    public CallEvents Of(CallRecord call) => new(sink, call.Identifiers, null);

    public void On(Interaction interaction, InteractionEvent happened)
    {
        var call = interaction.Record;
        switch (happened)
        {
            case Arrived when IsIncoming(call):
                Of(call).Started(call.Service, call.CallerUri?.ToString());
                break;
            case Arrived:
                Of(call).Started(call.CallerLabel, null, isIncoming: false);
                break;
            case Ended ended:
                Ended(call, ended.Outcome);
                break;
            case PartyAdded { Party: { Role: not LegRole.Caller, Destination: { Account: null } to } }:
                Of(call).Add("CallTransferLogEvent", null, ("target", to.Uri.ToString()));
                break;
            case PartyConnected { Party: var party } connected:
                Of(call).Changed(connected.IsAnswer ? "callAnswered" : "partyAdd", party.Name, Words.Of(party.Role));
                break;
            case LineAdded { Line: var line } when StateFor(line.Kind) is { } state:
                Of(call).Changed(state, line.Party, line.Text);
                break;
        }
    }

    public void Ended(CallRecord call, CallOutcome outcome) => Of(call).Ended(Words.Of(outcome), IsIncoming(call));

    public void MediaStarted(CallRecord call, Party party, SipRequest invite)
    {
        // The keys of SRTP stay out of the log. NENA's schema requires the label under a misspelt name too.
        var offer = $"{SessionDescription.Of(invite)}".Split("\r\n")
            .Where(line => !line.StartsWith("a=crypto", StringComparison.OrdinalIgnoreCase));
        string[] labels = [party.Name];
        (Of(call) with { SipCallId = invite.CallId }).Add(
            "MediaStartLogEvent",
            null,
            ("sdp", string.Join("\r\n", offer)),
            ("mediaLabel", labels),
            ("mediaLabal", labels),
            ("direction", party.IsInbound ? "incoming" : "outgoing"));
    }

    public void MediaEnded(CallRecord call, Party party) =>
        Of(call).Add("MediaEndLogEvent", null, ("mediaLabel", new[] { party.Name }));

    private static bool IsIncoming(CallRecord call) => call.Kind is not (CallKind.Callback or CallKind.Dialled);

    private static string? StateFor(string kind) => kind switch
    {
        LineKinds.Queued or LineKinds.Returned => "callQueued",
        LineKinds.Invited => "callAlerting",
        LineKinds.Left => "partyRemove",
        LineKinds.NotConnected => "callCancel",
        LineKinds.Held => "callHold",
        LineKinds.Resumed => "holdRetrieved",
        _ => null,
    };
}
