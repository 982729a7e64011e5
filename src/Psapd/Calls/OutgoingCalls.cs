using Ng911.Emergency;
using Ng911.Platform.Storage;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// Calls that call-takers place, from the API or from their phones: callbacks, and consultations. Used on the loop only.
/// </summary>
internal sealed class OutgoingCalls(
    Switchboard switchboard,
    VoiceCalls calls,
    LegFactory legs,
    Destinations destinations,
    CallbackList callbacks,
    CallHistory history,
    PsapOptions options,
    TimeProvider time)
{
    private const string CallbackUser = "callback";

    /// <summary>Rings the call-taker's phone, and the caller once it is answered.</summary>
    public Result<Interaction> CallBack(CallRecord earlier, CallTaker callTaker) =>
        Destination.ForCallback(earlier, options) switch
        {
            null => new Refusal(404, "The caller left no number or address"),
            _ when IsBeingCalledBack(earlier) => new Refusal(486, "Someone is already calling this caller back"),
            var callee => RingFirst(callTaker, earlier.ForCallback(options, time.GetUtcNow()), callee),
        };

    public async Task<Result<Interaction>> DialAsync(string target, CallTaker callTaker) =>
        await destinations.FindAsync(target, null) switch
        {
            { Value: { } callee } => RingFirst(callTaker, CallRecord.ForDialling(callee.Name, options, time.GetUtcNow()), callee),
            var failed => failed.Refusal!,
        };

    /// <summary>
    /// A phone calls back by dialling a caller's number, or <c>callback</c>: that takes the incident named in Call-Info, or
    /// else the caller who has been on the list longest. Anything else is a colleague or an outside party.
    /// </summary>
    public async Task DialledAsync(ServerTransaction invite, CallTaker callTaker)
    {
        var request = invite.Request;
        var isListWanted = (request.Uri as SipUri)?.User == CallbackUser;
        var earlier = await EarlierCallAsync(request, isListWanted);
        if (earlier is not null && Destination.ForCallback(earlier, options) is { } caller)
        {
            Connect(invite, callTaker, earlier.ForCallback(options, time.GetUtcNow()), caller);
            return;
        }

        var found = isListWanted
            ? new Refusal(404, "Nobody waits for a callback")
            : await destinations.FindAsync(request.Uri, null);
        if (found.Value is { } callee)
        {
            Connect(invite, callTaker, CallRecord.ForDialling(callee.Name, options, time.GetUtcNow()), callee);
        }
        else
        {
            invite.Respond(found.Refusal!.Status, found.Refusal.Reason);
        }
    }

    private async Task<CallRecord?> EarlierCallAsync(SipRequest request, bool isListWanted)
    {
        var (incident, number) = (CallIdentifiers.IncidentOf(request), options.Numbering.NumberOf(request.Uri));
        var listed = callbacks.Entries.Select(entry => entry.Call).FirstOrDefault(call =>
            incident is not null ? call.Identifiers.IncidentId == incident
            : isListWanted ? !IsBeingCalledBack(call)
            : number is not null && call.CallerKey == number);
        try
        {
            if (listed is not null)
            {
                return listed;
            }

            if (incident is not null)
            {
                return await history.LastOfIncidentAsync(incident);
            }

            var recent = number is null ? [] : await history.FromAsync(number, time.GetUtcNow().AddDays(-1), most: 1);
            return recent is [var last] ? last : null;
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            // The number can still be dialled as any other.
            return null;
        }
    }

    private bool IsBeingCalledBack(CallRecord earlier) => switchboard.Calls.Any(call =>
        call.Record.Kind == CallKind.Callback && call.Record.CallerKey == earlier.CallerKey);

    private Result<Interaction> RingFirst(CallTaker callTaker, CallRecord record, Destination callee)
    {
        if (Checks.Unreachable(callTaker.Name, callTaker.Status) is { } refusal)
        {
            return refusal;
        }

        var call = calls.Begin(calls.Prepare(new Interaction { Record = record, Callee = callee }));
        call.Send(new RingPlacer(callTaker.Name));
        return call.Interaction;
    }

    private void Connect(ServerTransaction invite, CallTaker callTaker, CallRecord record, Destination callee)
    {
        // The phone may have given up while the callee was being looked for.
        if (invite.IsAnswered)
        {
            return;
        }

        var call = calls.Begin(calls.Prepare(new Interaction { Record = record, Callee = callee }));
        if (legs.Take(invite, call, LegRole.CallTaker, callTaker.Name, callTaker.Name) is { } leg)
        {
            leg.Join();
            leg.Answer();
        }
        else
        {
            call.Send(new End(CallOutcome.Failed));
        }
    }
}
