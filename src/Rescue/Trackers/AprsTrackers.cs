using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Ng911.Rescue.Aprs;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;

namespace Ng911.Rescue.Trackers;

/// <summary>Follows the APRS stations and objects that a team lists. Other traffic is ignored.</summary>
internal sealed partial class AprsTrackers(
    RescueOptions options, OperationStore store, TrailStore trails, TimeProvider time, ILogger<AprsTrackers> logger)
    : BackgroundService
{
    // A radio repeats its emergency status in every packet.
    private static readonly TimeSpan AlarmInterval = TimeSpan.FromMinutes(10);

    // A packet with no timestamp gets the time at which it is heard, and is heard again from each digipeater.
    private static readonly TimeSpan DuplicateWindow = TimeSpan.FromSeconds(30);

    private readonly AprsFeed[] _feeds =
    [
        .. options.Kiss.Select(server => new KissFeed(server, time, logger)),
        .. options.AprsIs is var (server, callsign, filter)
            ? [new AprsIsFeed(server, callsign, filter, time, logger)]
            : Array.Empty<AprsFeed>(),
    ];

    public int FeedsDown => _feeds.Count(feed => !feed.Connected);

    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.WhenAll(
        _feeds.Select(feed => feed.RunAsync(packet => TakeAsync(packet, stoppingToken), stoppingToken)));

    private Task TakeAsync(AprsPacket packet, CancellationToken stop)
    {
        var (report, fault) = AprsDecoder.Decode(packet, time.GetUtcNow());
        if (fault is not null)
        {
            LogUnreadable(logger, fault);
        }

        return report is { Killed: false } ? OutageRetry.RunAsync(() => SaveAsync(report), time, stop) : Task.CompletedTask;
    }

    private async Task SaveAsync(AprsReport report)
    {
        var (callsign, tracker) = (TrackerId.Callsign(report.Name), TrackerId.OfCallsign(report.Name));
        var points = report.Points.Select(point => new TrailPoint(
            tracker,
            point.Time,
            Spot.Of(point.Position)!,
            point.Recovered ? PointSource.Recovered : PointSource.Aprs,
            point.AccuracyMetres,
            point.Recovered ? null : report.ElevationMetres)).ToList();
        foreach (var operation in (await store.AllAsync()).Where(operation => operation.IsListeningAt(time.GetUtcNow())))
        {
            if (operation.Teams.Find(team => team.Callsigns.Contains(callsign)) is not { } team)
            {
                continue;
            }

            var isDuplicate = !report.Timestamped
                && (await trails.OfAsync(operation.Id)).ByTracker.GetValueOrDefault(tracker)?.Reverse()
                .TakeWhile(earlier => points[^1].At - earlier.At < DuplicateWindow)
                .Any(earlier => earlier.Spot == points[^1].Spot) == true;
            await trails.AddAsync(operation, isDuplicate ? [] : points);
            if (report.Emergency)
            {
                var help = new Reported(
                    ReportKind.Help, $"The radio signals an emergency. {report.Comment}".Trim(), points[^1].Spot);
                await store.AddAsync(
                    operation.Id, callsign, now => HasCalled(now, callsign) ? [] : [help with { TeamId = team.Id }]);
            }
        }
    }

    private bool HasCalled(Operation operation, string callsign) => operation.Entries.Exists(entry =>
        entry is Reported { Kind: ReportKind.Help } && entry.By == callsign && time.GetUtcNow() - entry.At < AlarmInterval);

    [LoggerMessage(LogLevel.Debug, "An APRS packet cannot be read: {Fault}")]
    private static partial void LogUnreadable(ILogger logger, string fault);
}
