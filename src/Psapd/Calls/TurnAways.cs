using Ng911.Emergency;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// Accounts for the callers whom the PSAP cannot take. Each is logged and listed for callback, until the router that sent them
/// says that another PSAP has answered. Used on the loop only.
/// </summary>
internal sealed class TurnAways(Exchange exchange)
{
    /// <param name="reason">For the callback list.</param>
    public void Refuse(ServerTransaction request, SipResponse refusal, CallRecord record, CallOutcome outcome, string reason)
    {
        request.Respond(TakenNotice.Ask(refusal, record.Id));
        (record.Outcome, record.EndedAt) = (outcome, exchange.Now);
        exchange.Log.Open(record);
        exchange.Log.Add(record, new CallEvent(exchange.Now, "turned-away", null, refusal.Reason));
        exchange.Log.Journal.Of(record).Ended(Words.Of(outcome));
        if (record.Kind != CallKind.Test)
        {
            exchange.Callbacks.Add(record, reason);
        }

        exchange.Switchboard.Account(record);
    }

    public void TakenElsewhere(ServerTransaction notice, string callId)
    {
        notice.Respond(200);
        if (exchange.Callbacks.Find(callId) is { Call: { AnsweredAt: null, Outcome: CallOutcome.Overflow or CallOutcome.Failed } call })
        {
            exchange.Log.Add(call, new CallEvent(exchange.Now, "taken-elsewhere", null, notice.Request.From.Uri.ToString()));
            exchange.Callbacks.Remove(callId);
        }
    }
}
