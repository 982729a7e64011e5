using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform;
using Ng911.Platform.Events;
using Ng911.Platform.Files;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

/// <summary>
/// The policies in force. It polls the store, and keeps a copy on disk in case the database is unavailable at the next start.
/// </summary>
internal sealed partial class LivePolicy(
    PolicyStore store,
    DownstreamStates states,
    RuleNotices notices,
    EsrpOptions options,
    ServiceContext context,
    EventLog events,
    EventLoop loop,
    ILogger<LivePolicy> logger) : BackgroundService, IRoutePolicy
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(5);

    private readonly string _fallbackPath = Path.Combine(context.Shared.DataDirectory, $"{context.Name}-policies.json");
    private readonly Lock _gate = new();
    private PolicyVersion? _version;
    private volatile PolicySet _set = PolicySet.Empty;
    private volatile bool _isUnreadable;

    public Task<IReadOnlyList<RouteStep>> PlanAsync(
        EmergencyRequest call, RoutingDecision normal, Func<string, Task<SipUri?>> map) =>
        _set is { Policies.Count: > 0 } set
            ? new PolicyEvaluator(
                set,
                new(call, normal.NextHop, loop.Time.GetUtcNow(), options.TimeZone, states.Of, map),
                normal,
                notices.Perform).PlanAsync()
            : Task.FromResult<IReadOnlyList<RouteStep>>([]);

    public override async Task StartAsync(CancellationToken cancellationToken)
    {
        if (!await RefreshAsync() && File.Exists(_fallbackPath))
        {
            LogFallback(logger, _fallbackPath);
            TryUse(() => UserFile.ReadText(_fallbackPath));
        }

        await base.StartAsync(cancellationToken);
    }

    /// <returns>False if the database is unavailable.</returns>
    public async Task<bool> RefreshAsync()
    {
        try
        {
            Adopt(await store.LatestAsync().WaitAsync(DatabaseTimeout));
            _isUnreadable = false;
            return true;
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            if (!_isUnreadable)
            {
                LogUnreadable(logger, error.Message);
            }

            _isUnreadable = true;
            return false;
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var timer = new PeriodicTimer(PollInterval, loop.Time);
        while (await timer.WaitForNextTickAsync(stoppingToken))
        {
            await RefreshAsync();
        }
    }

    [LoggerMessage(LogLevel.Information, "Version {Version} of the policies, by {Author}, is in force")]
    private static partial void LogInForce(ILogger logger, long version, string author);

    [LoggerMessage(LogLevel.Warning, "The database cannot be read, so the policies are those in {Path}")]
    private static partial void LogFallback(ILogger logger, string path);

    [LoggerMessage(LogLevel.Warning, "The stored policies cannot be read; calls go by the last that were, if any: {Cause}")]
    private static partial void LogUnreadable(ILogger logger, string cause);

    [LoggerMessage(LogLevel.Error, "The policies could not be read or copied: {Fault}")]
    private static partial void LogUnusable(ILogger logger, string fault);

    private void Adopt(PolicyVersion latest)
    {
        lock (_gate)
        {
            // When two refreshes overlap, the older version may arrive last.
            var isChange = _version is not null;
            var isStale = _version is { } known
                && (latest == known || (latest.Version == known.Version - 1 && latest.CreatedAt < known.CreatedAt));
            _version = isStale ? _version : latest;
            if (isStale || !TryUse(() => latest.Document) || latest.Version == 0)
            {
                return;
            }

            LogInForce(logger, latest.Version, latest.Author);
            SaveFallback(latest.Document);
            if (isChange)
            {
                events.Add(new LogEvent(
                    "PolicyChangeLogEvent",
                    ("policyType", $"{PolicyType.OriginationRoutePolicy}"), ("owner", latest.Author), ("changeType", "UPDATE"),
                    ("policyContent", latest.Document), ("policyStoreId", context.StoreName), ("policyEditor", latest.Author)));
            }
        }
    }

    private bool TryUse(Func<string> document)
    {
        try
        {
            var set = _set = PolicyReader.Read(document(), "The stored policies");
            loop.Queue(() => states.Watch(set.Watched));
            return true;
        }
        catch (InputException fault)
        {
            LogUnusable(logger, fault.Message);
            return false;
        }
    }

    private void SaveFallback(string document)
    {
        try
        {
            var draft = $"{_fallbackPath}.{Tokens.New()}";
            Directory.CreateDirectory(context.Shared.DataDirectory);
            File.WriteAllText(draft, document);
            File.Move(draft, _fallbackPath, overwrite: true);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            LogUnusable(logger, error.Message);
        }
    }
}
