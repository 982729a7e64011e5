using System.Diagnostics;
using System.Diagnostics.Metrics;
using Microsoft.Extensions.Logging;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Puts each routing decision in the log, the metrics and the trace.</summary>
internal sealed partial class RoutingTelemetry
{
    private readonly ILogger _logger;
    private readonly Counter<long> _routes;
    private readonly Counter<long> _defaultRoutes;
    private readonly Counter<long> _faults;
    private readonly Histogram<double> _setUpDelay;

    public RoutingTelemetry(Meter metrics, ILogger logger)
    {
        _logger = logger;
        _routes = metrics.CreateCounter<long>("ng911.routes", description: "Emergency requests routed, by method and basis.");
        _defaultRoutes = metrics.CreateCounter<long>("ng911.default_routes", description: "Requests sent on the default route.");
        _faults = metrics.CreateCounter<long>("ng911.routing_faults", description: "Faults of our own while routing.");
        _setUpDelay = metrics.CreateHistogram<double>(
            "ng911.setup_delay",
            "s",
            "From a request's arrival until it is sent on.",
            advice: new() { HistogramBucketBoundaries = [0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1, 2] });

        // The counters start at zero, or an alert on their increase would miss the first event.
        _defaultRoutes.Add(0);
        _faults.Add(0);
    }

    public void Routed(SipRequest request, CallIdentifiers identifiers, RoutingDecision decision, TimeSpan delay, Activity? span)
    {
        _routes.Add(1, new("method", request.Method), new("basis", decision.BasisName));
        _defaultRoutes.Add(decision.Basis is RouteBasis.Default or RouteBasis.Diverted ? 1 : 0);
        _setUpDelay.Record(delay.TotalSeconds);
        span?.SetTag("ng911.call_id", identifiers.CallId)
            .SetTag("ng911.next_hop", decision.NextHop.ToString())
            .SetTag("ng911.basis", decision.BasisName)
            .SetTag("ng911.reason", decision.Reason)
            .AddEvent(new ActivityEvent("forwarded"));
        var level = decision.IsUncertain ? LogLevel.Warning : LogLevel.Information;
        LogRouted(
            _logger,
            level,
            request.Method,
            request.CallId,
            identifiers.CallId,
            decision.NextHop,
            decision.Basis,
            decision.Reason);
    }

    public void Failed(SipRequest request, CallIdentifiers identifiers, SipResponse failure, Activity? span)
    {
        span?.SetStatus(ActivityStatusCode.Error, $"SIP {failure.Status}");
        LogFailed(_logger, request.Method, request.CallId, identifiers.CallId, failure.Status, failure.Reason);
    }

    public void Faulted(SipRequest request, Exception error)
    {
        _faults.Add(1);
        LogFaulted(_logger, error, request.Method, request.CallId);
    }

    [LoggerMessage(LogLevel.Error, "Routing {Method} {SipCallId} met a fault, and the request goes on")]
    private static partial void LogFaulted(ILogger logger, Exception error, string method, string sipCallId);

    [LoggerMessage("{Method} {SipCallId} ({CallId}) goes to {NextHop} [{Basis}]: {Reason}")]
    private static partial void LogRouted(
        ILogger logger,
        LogLevel level,
        string method,
        string sipCallId,
        string callId,
        SipUri nextHop,
        RouteBasis basis,
        string reason);

    [LoggerMessage(LogLevel.Error, "{Method} {SipCallId} ({CallId}) was not taken: {Status} {Reason}")]
    private static partial void LogFailed(
        ILogger logger, string method, string sipCallId, string callId, int status, string reason);
}
