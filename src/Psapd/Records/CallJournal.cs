using Ng911.Emergency;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Records;

/// <summary>Puts what happens to calls into the event log, in NENA's terms.</summary>
internal sealed class CallJournal(LogEventSink sink)
{
    public CallEvents Of(CallRecord call) => new(sink, call.Identifiers, null);

    /// <summary>Takes those lines of a call's timeline for which NENA has an event.</summary>
    public void Add(CallRecord call, CallEvent line)
    {
        var (events, isIncoming) = (Of(call), call.Kind is not (CallKind.Callback or CallKind.Dialled));
        switch (line.Kind)
        {
            case "arrived":
                events.Started(
                    isIncoming ? call.Service : call.CallerLabel, isIncoming ? call.CallerUri?.ToString() : null, isIncoming);
                break;
            case "ended":
                events.Ended(line.Text!, isIncoming);
                break;
            case var _ when StateOf(call, line) is { } state:
                events.Changed(state, line.Party, line.Text);
                break;
        }
    }

    public void Transferred(CallRecord call, Destination to)
    {
        if (to is { CallTaker: null, Uri: { } target })
        {
            Of(call).Add("CallTransferLogEvent", null, ("target", target.ToString()));
        }
    }

    public void MediaStarted(CallRecord call, Leg leg)
    {
        if (leg is SipLeg { Session.Invite: var invite })
        {
            // The keys of SRTP stay out of the log. NENA's schema requires the label under a misspelt name too.
            var offer = $"{SessionDescription.Of(invite)}".Split("\r\n")
                .Where(line => !line.StartsWith("a=crypto", StringComparison.OrdinalIgnoreCase));
            string[] labels = [leg.Name];
            (Of(call) with { SipCallId = invite.CallId }).Add(
                "MediaStartLogEvent",
                null,
                ("sdp", string.Join("\r\n", offer)),
                ("mediaLabel", labels),
                ("mediaLabal", labels),
                ("direction", leg is IncomingLeg ? "incoming" : "outgoing"));
        }
    }

    public void MediaEnded(CallRecord call, Leg leg)
    {
        if (leg is SipLeg)
        {
            Of(call).Add("MediaEndLogEvent", null, ("mediaLabel", new[] { leg.Name }));
        }
    }

    private static string? StateOf(CallRecord call, CallEvent line) => line.Kind switch
    {
        "queued" or "returned" => "callQueued",
        "invited" => "callAlerting",
        "joined" => line.Text == "call-taker" && call.AnsweredAt is null ? "callAnswered" : "partyAdd",
        "left" => "partyRemove",
        "not-connected" => "callCancel",
        "held" => "callHold",
        "resumed" => "holdRetrieved",
        _ => null,
    };
}
