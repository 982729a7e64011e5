using System.Diagnostics.Metrics;
using Ng911.Emergency;
using Ng911.Platform.Hosting;

namespace Ng911.SmsGateway;

/// <summary>What an operator watches. No label names a texter.</summary>
internal sealed class TextMetrics
{
    private readonly Counter<long> _accepted;
    private readonly Counter<long> _delivered;
    private readonly Counter<long> _late;
    private readonly Counter<long> _replies;
    private readonly Gauge<long> _waiting;
    private readonly Gauge<long> _links;

    public TextMetrics(Telemetry telemetry)
    {
        var meter = telemetry.Metrics;
        _accepted = meter.CreateCounter<long>("ng911.texts_accepted", description: "Texts and locations stored, by network.");
        _delivered = meter.CreateCounter<long>("ng911.texts_delivered", description: "Those that a PSAP took, by route basis.");
        _late = meter.CreateCounter<long>("ng911.texts_late", description: "Times that a texter was told to call instead.");
        _replies = meter.CreateCounter<long>("ng911.text_replies", description: "Texts to texters, by network and outcome.");
        _waiting = meter.CreateGauge<long>("ng911.texters_waiting", description: "Texters who have something undelivered.");
        _links = meter.CreateGauge<long>("ng911.text_link_up", description: "Whether an SMPP or XMPP link is established.");

        // The counter starts at zero, or an alert on its increase would miss the first event.
        _late.Add(0);
    }

    public void Accepted(string network) => _accepted.Add(1, Label("network", network));

    public void Delivered(RouteBasis basis) => _delivered.Add(1, Label("basis", basis.ToString().ToLowerInvariant()));

    public void Late() => _late.Add(1);

    public void Replied(string network, string outcome) => _replies.Add(1, Label("network", network), Label("outcome", outcome));

    public void Waiting(int texters) => _waiting.Record(texters);

    public void Link(string network, bool isUp) => _links.Record(isUp ? 1 : 0, Label("network", network));

    private static KeyValuePair<string, object?> Label(string name, string value) => new(name, value);
}
