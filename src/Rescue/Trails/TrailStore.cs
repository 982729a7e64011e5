using System.Collections.Concurrent;
using Dapper;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;
using Ng911.Rescue.Operations;

namespace Ng911.Rescue.Trails;

/// <summary>The counts for a batch of points.</summary>
/// <param name="Refused">Invalid points, and points from a time at which their tracker may not be tracked.</param>
internal sealed record Intake(int Added, int Duplicates, int Refused);

/// <summary>Stores positions from every source. A point is acknowledged only once it is in the database.</summary>
internal sealed class TrailStore(Store store, ChangeSignal changes, TimeProvider time, Watchdog? watchdog = null) : IDisposable
{
    // A point from a clock that is far ahead would hide its tracker's silence.
    private static readonly TimeSpan ClockError = TimeSpan.FromMinutes(2);

    // Teams may be out well before anyone opens the operation.
    private static readonly TimeSpan HeadStart = TimeSpan.FromHours(12);

    private readonly ConcurrentDictionary<string, TrailSet> _loaded = [];
    private readonly WriterLock _writing = new("the writer of trails", watchdog);

    public async Task<TrailSet> OfAsync(string operation) =>
        _loaded.GetValueOrDefault(operation) ?? _loaded.GetOrAdd(operation, await LoadAsync(operation));

    public async Task<Intake> AddAsync(Operation operation, IReadOnlyCollection<TrailPoint> offered)
    {
        var usable = offered.Where(point => point.Spot.IsFix() && MayTrack(operation, point)).Select(Normalize).ToList();
        return await _writing.RunAsync(async () =>
        {
            var before = await OfAsync(operation.Id);
            var after = usable.Aggregate(before, (set, point) => set.With(point));
            var added = after.Arrivals.Count - before.Arrivals.Count;
            if (added > 0)
            {
                await SaveAsync(operation.Id, after, before.Arrivals.Count);
                _loaded[operation.Id] = after;
                changes.Notify();
            }

            return new Intake(added, usable.Count - added, offered.Count - usable.Count);
        });
    }

    public void Dispose() => _writing.Dispose();

    private static TrailPoint Normalize(TrailPoint point) => point with
    {
        At = DateTimeOffset.FromUnixTimeMilliseconds(point.At.ToUnixTimeMilliseconds()),
        AccuracyMetres = point.AccuracyMetres is > 0 and < 1e7 ? point.AccuracyMetres : null,
        ElevationMetres = point.ElevationMetres is > -1e4 and < 1e5 ? point.ElevationMetres : null,
    };

    private bool MayTrack(Operation operation, TrailPoint point) =>
        point.At <= time.GetUtcNow() + ClockError
        && (operation.Participants.Find(participant => TrackerId.OfPerson(participant.Person.Id) == point.Tracker) is { } person
            ? person.WasOutAt(point.At)
            : point.At >= operation.Opening.At - HeadStart && !(point.At > operation.Closure?.At));

    private async Task SaveAsync(string operation, TrailSet set, int first)
    {
        await using var connection = await store.OpenAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await connection.ExecuteAsync(
            """
            INSERT INTO points (operation, tracker, taken_at, turn, latitude, longitude, accuracy, elevation, source)
            VALUES (@operation, @Tracker, @At, @Turn, @Latitude, @Longitude, @AccuracyMetres, @ElevationMetres, @Source)
            ON CONFLICT DO NOTHING
            """,
            set.Arrivals.GetRange(first, set.Arrivals.Count - first).Select((point, index) => new
            {
                operation,
                point.Tracker,
                At = point.At.ToUnixTimeMilliseconds(),
                Turn = first + index,
                point.Spot.Latitude,
                point.Spot.Longitude,
                point.AccuracyMetres,
                point.ElevationMetres,
                Source = $"{point.Source}",
            }),
            transaction);
        await transaction.CommitAsync();
    }

    private async Task<TrailSet> LoadAsync(string operation)
    {
        var rows = await store.QueryAsync<Row>(
            "SELECT * FROM points WHERE operation = @operation ORDER BY turn", new { operation });
        return rows.Aggregate(TrailSet.Empty, (set, row) => set.With(new TrailPoint(
            row.Tracker,
            DateTimeOffset.FromUnixTimeMilliseconds(row.TakenAt),
            new Spot(row.Latitude, row.Longitude),
            Enum.Parse<PointSource>(row.Source),
            row.Accuracy,
            row.Elevation)));
    }

    private sealed class Row
    {
        public required string Tracker { get; init; }

        public long TakenAt { get; init; }

        public double Latitude { get; init; }

        public double Longitude { get; init; }

        public double? Accuracy { get; init; }

        public double? Elevation { get; init; }

        public required string Source { get; init; }
    }
}
