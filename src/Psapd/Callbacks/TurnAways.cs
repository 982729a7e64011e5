using Ng911.Emergency;
using Ng911.Psapd.Data;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Logging;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Callbacks;

/// <summary>
/// Accounts for the callers whom the PSAP cannot take. Each is logged and listed for callback, until the router that sent them
/// says that another PSAP has answered. Used on the loop only.
/// </summary>
internal sealed class TurnAways(
    CallbackList callbacks, CallLog log, CallJournal journal, CallMetrics metrics, PsapOptions options, TimeProvider time)
{
    /// <param name="reason">For the callback list, if the outcome does not say it.</param>
    public void Refuse(
        ServerTransaction request, SipResponse refusal, CallRecord record, CallOutcome outcome, string? reason = null)
    {
        request.Respond(TakenNotice.Ask(refusal, record.Id));
        record.Outcome = outcome;
        record.EndedAt = time.GetUtcNow();
        log.Open(record);
        log.Add(record, new CallEvent(time.GetUtcNow(), "turned-away", null, refusal.Reason));
        journal.Ended(record, outcome);
        metrics.Count(record, outcome);
        if (record.Kind != CallKind.Test)
        {
            callbacks.Add(record, reason ?? Words.Of(outcome));
        }
    }

    /// <summary>Refuses a call or a text that nobody here could answer, so that it goes elsewhere.</summary>
    public void PassOn(ServerTransaction transaction, string cause)
    {
        var (request, refusal) = (transaction.Request, transaction.CreateResponse(503, $"Out of service: {cause}"));
        if (request.Method != "INVITE" && !TextMessage.HasContent(request) && !Alerts.IsAlert(request))
        {
            transaction.Respond(refusal);
            return;
        }

        var (service, kind) = (options.ServiceOf(request), request.Method == "MESSAGE" ? CallKind.Text : CallKind.Emergency);
        var record = CallRecord.Of(request, service, Needs.Of(request, service).Languages, options, time.GetUtcNow(), kind);
        Refuse(transaction, refusal, record, CallOutcome.Failed, CallbackList.Unavailable);
    }

    public void TakenElsewhere(ServerTransaction notice, string callId)
    {
        notice.Respond(200);
        if (callbacks.Find(callId) is { Call: { AnsweredAt: null, Outcome: CallOutcome.Overflow or CallOutcome.Failed } call })
        {
            log.Add(call, new CallEvent(time.GetUtcNow(), "taken-elsewhere", null, notice.Request.From.Uri.ToString()));
            callbacks.Remove(callId);
        }
    }
}
