using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.Psapd.Availability;

/// <summary>Keeps one of a PSAP's instances active, and the others standing by.</summary>
internal sealed partial class Duty(
    Leadership leadership,
    SipStack stack,
    IEntrance entrance,
    PublishedStates states,
    ILogger<Duty> logger,
    IHostApplicationLifetime? host = null)
{
    private volatile bool _isActive;

    /// <summary>
    /// Completes when this instance is active or has found that another is, and then keeps watch until stopped.
    /// </summary>
    /// <param name="takeUp">Makes this instance ready to serve.</param>
    public async Task StartAsync(Func<Task> takeUp, CancellationToken stop)
    {
        stack.IsOpen = false;
        if (await leadership.TryLeadAsync())
        {
            await BeginAsync(takeUp, stop);
        }
        else
        {
            _ = StandByAsync(takeUp, stop);
        }
    }

    /// <summary>A standby knows nothing of the calls, so it shows no console and no API.</summary>
    public Task GuardAsync(HttpContext http, RequestDelegate next) =>
        _isActive || http.Request.Path.Value is "/healthz" or "/readyz" or "/metrics"
            ? next(http)
            : Problems.Of(503, "This is the PSAP's standby. Use the active instance.").ExecuteAsync(http);

    [LoggerMessage(LogLevel.Information, "Standing by, since another instance is active")]
    private static partial void LogStandingBy(ILogger logger);

    [LoggerMessage(LogLevel.Warning, "Taking over, since the active instance has gone")]
    private static partial void LogTakingOver(ILogger logger);

    [LoggerMessage(LogLevel.Warning, "Another instance has taken over; this one will let its calls end, and then stand by")]
    private static partial void LogDeposed(ILogger logger);

    private async Task StandByAsync(Func<Task> takeUp, CancellationToken stop)
    {
        LogStandingBy(logger);
        await leadership.WaitToLeadAsync(stop);
        LogTakingOver(logger);
        await BeginAsync(takeUp, stop);
    }

    private Task BeginAsync(Func<Task> takeUp, CancellationToken stop)
    {
        _isActive = stack.IsOpen = true;
        _ = WatchAsync(stop);
        return takeUp();
    }

    private async Task WatchAsync(CancellationToken stop)
    {
        while (true)
        {
            await leadership.WaitToBeDeposedAsync(stop);
            LogDeposed(logger);
            stack.IsOpen = false;
            stack.Loop.Run(states.EndSubscriptions);

            // Nobody has asked this instance to stop, so no time limit cuts its calls off. The other may die meanwhile.
            var regained = leadership.WaitToLeadAsync(stop);
            if (await Task.WhenAny(regained, entrance.DrainAsync(TimeSpan.MaxValue)) != regained)
            {
                host?.StopApplication();
                return;
            }

            await regained;
            LogTakingOver(logger);
            stack.IsOpen = true;
        }
    }
}
