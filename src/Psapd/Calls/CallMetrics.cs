using System.Diagnostics.Metrics;
using Ng911.Platform.Hosting;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Calls;

internal sealed class CallMetrics(Telemetry telemetry)
{
    private readonly Counter<long> _calls =
        telemetry.Metrics.CreateCounter<long>("ng911.psap.calls", description: "Calls ended, by kind and outcome.");

    // The 15 and 20 second buckets are NENA's answering targets.
    private readonly Histogram<double> _answerDelay = telemetry.Metrics.CreateHistogram<double>(
        "ng911.psap.answer_delay",
        "s",
        "From an emergency call's arrival until a person answers.",
        advice: new() { HistogramBucketBoundaries = [1, 2, 5, 10, 15, 20, 30, 60, 120, 300] });

    public void Observe(string name, string description, Func<int> value) =>
        telemetry.Metrics.CreateObservableGauge(name, value, null, description);

    public void Answered(CallRecord record)
    {
        if (record.Kind == CallKind.Emergency)
        {
            _answerDelay.Record((record.AnsweredAt!.Value - record.ArrivedAt).TotalSeconds);
        }
    }

    public void Ended(CallRecord record) =>
        _calls.Add(1, new("kind", Words.Of(record.Kind)), new("outcome", Words.Of(record.Outcome!.Value)));
}
