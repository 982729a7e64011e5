using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.SipHosting;

/// <summary>Publishes a SIP service's health metrics, and drains it before it stops.</summary>
internal sealed partial class SipEntrance : IEntrance
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(50);

    private readonly Func<bool> _isBusy;
    private readonly SipStack _stack;
    private readonly ILogger _logger;

    /// <param name="isBusy">Asked on the loop.</param>
    public SipEntrance(
        Func<bool> isBusy,
        SipStack stack,
        WriteQueue writes,
        Telemetry telemetry,
        ILogger<SipEntrance> logger,
        Watchdog? watchdog = null)
    {
        (_isBusy, _stack, _logger) = (isBusy, stack, logger);
        watchdog?.Watch("the SIP loop", Watchdog.LoopLimit, () => stack.Loop.Progress);
        var metrics = telemetry.Metrics;
        metrics.CreateObservableCounter("ng911.sip.shed", () => stack.ShedCount, description: "Requests refused for overload.");
        metrics.CreateObservableCounter(
            "ng911.sip.strangers_dropped",
            () => stack.StrangerDropCount,
            description: "Strangers' datagrams and connections dropped.");
        metrics.CreateObservableCounter(
            "ng911.sip.repaired", () => stack.RepairedCount, description: "Malformed messages of trunks that were repaired.");
        metrics.CreateObservableGauge("ng911.sip.hops_down", () => stack.DownCount, description: "Next hops that are down.");
        metrics.CreateObservableGauge("ng911.serving", () => IsOpen ? 1 : 0, description: "0 on a standby and while draining.");
        metrics.CreateObservableGauge("ng911.database_away", () => writes.IsStalled ? 1 : 0, description: "1 while writes wait.");
    }

    public bool IsOpen => _stack.IsOpen;

    public async Task DrainAsync(TimeSpan limit)
    {
        var started = TimeProvider.System.GetTimestamp();
        if (_stack.IsOpen)
        {
            // Texts and registrations are still accepted: they often belong to work in progress, and finish at once.
            _stack.IsTakenWhileClosed = request =>
                request.Method is "MESSAGE" or "REGISTER" or "PUBLISH" || RoutingDecision.IsLastResort(request);
            _stack.IsOpen = false;
        }

        while (await _stack.Loop.InvokeAsync(() => _stack.OwesResponse || _isBusy()))
        {
            if (TimeProvider.System.GetElapsedTime(started) >= limit)
            {
                LogCutShort(_logger);
                return;
            }

            await Task.Delay(PollInterval);
        }
    }

    [LoggerMessage(LogLevel.Warning, "Stopping with calls in progress, because the DrainTimeout is over")]
    private static partial void LogCutShort(ILogger logger);
}
