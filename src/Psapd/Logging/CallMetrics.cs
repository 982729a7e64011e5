using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform.Hosting;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Logging;

/// <summary>Counts calls, times their answers, and ends each one's trace.</summary>
internal sealed partial class CallMetrics : ISubscriber
{
    private readonly Dictionary<Interaction, Activity> _spans = [];
    private readonly Telemetry _telemetry;
    private readonly ILogger _logger;
    private readonly Counter<long> _calls;
    private readonly Counter<long> _stranded;
    private readonly Histogram<double> _answerDelay;

    public CallMetrics(Telemetry telemetry, ILogger<CallMetrics> logger)
    {
        _telemetry = telemetry;
        _logger = logger;
        _calls = telemetry.Metrics.CreateCounter<long>("ng911.psap.calls", description: "Calls ended, by kind and outcome.");
        _stranded = telemetry.Metrics.CreateCounter<long>(
            "ng911.psap.conversations_stranded", description: "Text conversations taken from a call-taker who was not there.");
        _stranded.Add(0);

        // The 15 and 20 second buckets are NENA's answering targets.
        _answerDelay = telemetry.Metrics.CreateHistogram<double>(
            "ng911.psap.answer_delay",
            "s",
            "From an emergency call's arrival until a person answers.",
            advice: new() { HistogramBucketBoundaries = [1, 2, 5, 10, 15, 20, 30, 60, 120, 300] });
    }

    public void Observe(string name, string description, Func<int> value) =>
        _telemetry.Metrics.CreateObservableGauge(name, value, null, description);

    /// <summary>Continues the trace that came with a call, until the call is answered or over.</summary>
    public void Trace(Interaction call, SipRequest invite)
    {
        if (CallTraces.Continue(_telemetry.Traces, "answer call", invite) is { } span)
        {
            _spans[call] = span.SetTag("ng911.call_id", call.Record.Identifiers.CallId);
        }
    }

    public void On(Interaction interaction, InteractionEvent happened)
    {
        var record = interaction.Record;
        switch (happened)
        {
            case Answered:
                EndSpan(interaction, "answered");
                if (record.Kind == CallKind.Emergency)
                {
                    _answerDelay.Record((record.AnsweredAt!.Value - record.ArrivedAt).TotalSeconds);
                }

                break;
            case Ended ended:
                EndSpan(interaction, Words.Of(ended.Outcome));
                Count(record, ended.Outcome);
                break;
            case HolderFoundAbsent:
                _stranded.Add(1);
                break;
        }
    }

    /// <summary>Counts and logs a call that is over, or was never taken.</summary>
    public void Count(CallRecord record, CallOutcome outcome)
    {
        _calls.Add(1, new("kind", Words.Of(record.Kind)), new("outcome", Words.Of(outcome)));
        LogEnded(_logger, record.Kind, record.Id, record.Identifiers.CallId, outcome);
    }

    [LoggerMessage(LogLevel.Information, "{Kind} call {Id} ({CallId}) ended: {Outcome}")]
    private static partial void LogEnded(ILogger logger, CallKind kind, string id, string callId, CallOutcome outcome);

    private void EndSpan(Interaction call, string outcome)
    {
        if (_spans.Remove(call, out var span))
        {
            span.SetTag("ng911.outcome", outcome).Dispose();
        }
    }
}
