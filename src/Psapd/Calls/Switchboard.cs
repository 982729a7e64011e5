using System.Diagnostics;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Media;
using Ng911.Platform.Hosting;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Data;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// The calls in progress: takes each in, and accounts for it when it is answered and when it ends. Used on the loop only.
/// </summary>
internal sealed partial class Switchboard(
    Exchange exchange, TurnAways turnAways, Rebids rebids, CallMetrics metrics, Telemetry telemetry, ILogger<Switchboard> logger)
{
    private readonly Dictionary<string, Call> _calls = [];
    private readonly Dictionary<Call, Activity?> _spans = [];
    private readonly DialPlan _dialPlan = new(DialPlan.UsualNumbers, exchange.Options.Numbering);
    private long _arrivals;

    /// <summary>Raised after anything about any call has changed.</summary>
    public event Action? Changed;

    public IEnumerable<Call> Calls => _calls.Values.OrderBy(call => call.Order);

    // Callers must not take the last ports, or no call-taker could be rung to free any.
    private bool HasPortsToSpare => exchange.Options.MediaPorts is not ( > 0 and var first, var last)
        || last - first + 1 - exchange.Mixer.PortsInUse >= Math.Clamp((last - first + 1) / 4, 4, 48);

    public Call? Find(string id) => _calls.GetValueOrDefault(id);

    public SipLeg? LegOf(Session? session) => session is null
        ? null
        : _calls.Values.SelectMany(call => call.Legs).OfType<SipLeg>().FirstOrDefault(leg => leg.Session == session);

    public bool IsEmergency(SipRequest request) => _dialPlan.ServiceOf(request) is not null;

    /// <summary>Whatever a trusted source sends to the PSAP is an emergency, however it is addressed.</summary>
    public ServiceUrn ServiceOf(SipRequest request) => _dialPlan.ServiceOf(request) ?? ServiceUrn.Sos;

    public void Admit(ServerTransaction invite)
    {
        var request = invite.Request;
        var service = ServiceOf(request);
        var needs = Needs.Of(request, service);
        var record = CallRecord.Of(request, service, needs, exchange.Options, exchange.Now);
        if (!service.IsTest && !(exchange.Distributor.HasRoom && HasPortsToSpare))
        {
            Refuse(invite.CreateResponse(486, "The queue is full"), CallOutcome.Overflow);
            return;
        }

        var call = new Call(exchange, record, ++_arrivals) { Origin = request, Needs = needs };
        var caller = IncomingLeg.Take(
            invite, call, LegRole.Caller, record.CallerLabel, refuse: refusal => Refuse(refusal, CallOutcome.Failed));
        if (caller is null)
        {
            call.Conference.Dispose();
            return;
        }

        _spans[call] = CallTraces.Continue(telemetry.Traces, "answer call", request)
            ?.SetTag("ng911.call_id", record.Identifiers.CallId);
        Open(call);
        exchange.CallData.Read(call, request);
        if (exchange.Reception.EarlyLocationOf(record) is { } early)
        {
            exchange.CallData.Moved(call, early, FixSource.Update);
        }

        call.Add(caller);
        rebids.Begin(call);
        if (service.IsTest)
        {
            AnswerTest(call, caller);
        }
        else
        {
            exchange.Loop.After(exchange.Options.RingTimeout, call.Queue);
        }

        void Refuse(SipResponse refusal, CallOutcome outcome) => turnAways.Refuse(invite, refusal, record, outcome, Words.Of(outcome));
    }

    /// <summary>Refuses a call or a text that nobody here could answer, so that it goes elsewhere.</summary>
    public void PassOn(ServerTransaction transaction, string cause)
    {
        var (request, refusal) = (transaction.Request, transaction.CreateResponse(503, $"Out of service: {cause}"));
        if (request.Method != "INVITE" && !TextMessage.HasContent(request) && !Texts.Alerts.IsAlert(request))
        {
            transaction.Respond(refusal);
            return;
        }

        var (service, kind) = (ServiceOf(request), request.Method == "MESSAGE" ? CallKind.Text : CallKind.Emergency);
        var record = CallRecord.Of(request, service, Needs.Of(request, service), exchange.Options, exchange.Now, kind);
        turnAways.Refuse(transaction, refusal, record, CallOutcome.Failed, CallbackList.Unavailable);
    }

    /// <summary>
    /// Another PSAP that consulted us has now handed its caller over, in the session that replaces the consultation.
    /// </summary>
    public void Adopt(Call call, SipRequest invite)
    {
        if (CallIdentifiers.IncidentOf(invite) is not null)
        {
            call.Origin = invite;
            call.Record.Adopt(CallRecord.Of(invite, ServiceUrn.Sos, Needs.None, exchange.Options, exchange.Now));
            exchange.Log.Update(call.Record);
        }

        exchange.CallData.ReadUpdate(call, invite);
    }

    /// <summary>A call that one of our own people places.</summary>
    public Call Create(CallRecord record) => Open(new Call(exchange, record, ++_arrivals));

    public void Answered(Call call)
    {
        exchange.Log.Update(call.Record);
        metrics.Answered(call.Record);
        EndSpan(call, "answered");
    }

    public void Ended(Call call, Recording? recording)
    {
        _calls.Remove(call.Id);
        rebids.End(call);
        EndSpan(call, Words.Of(call.Record.Outcome!.Value));
        exchange.Log.Close(call.Record, recording);
        exchange.Callbacks.Ended(call.Record);
        Account(call.Record);
    }

    /// <summary>Counts and logs a call that is over, or was never taken.</summary>
    public void Account(CallRecord record)
    {
        metrics.Ended(record);
        LogEnded(logger, record.Kind, record.Id, record.Identifiers.CallId, record.Outcome!.Value);
        Changed?.Invoke();
    }

    private Call Open(Call call)
    {
        _calls[call.Id] = call;
        call.Changed += () => Changed?.Invoke();
        exchange.Log.Open(call.Record);
        call.Note("arrived", call.Record.CallerLabel, Words.Of(call.Record.Kind));
        return call;
    }

    private void AnswerTest(Call call, IncomingLeg caller)
    {
        var part = TextMessage.BodyOf(call.Record.TestReport(exchange.Options.Name));
        part.Headers.Add("Content-Disposition", "render;handling=optional");
        var accepted = call.Origin!.Headers["Accept"] ?? "*/*";
        caller.Answer(accepted.Contains('*') || accepted.Contains("multipart") || accepted.Contains("text/plain") ? [part] : []);
        call.Dismiss(CallOutcome.Completed, exchange.Voice["test"]);
    }

    private void EndSpan(Call call, string outcome)
    {
        if (_spans.Remove(call, out var span))
        {
            span?.SetTag("ng911.outcome", outcome).Dispose();
        }
    }

    [LoggerMessage(LogLevel.Information, "{Kind} call {Id} ({CallId}) ended: {Outcome}")]
    private static partial void LogEnded(ILogger logger, CallKind kind, string id, string callId, CallOutcome outcome);
}
