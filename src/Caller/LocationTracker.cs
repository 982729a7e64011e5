using System.Collections.Concurrent;
using System.Net.Sockets;
using Ng911.Indoor;
using Ng911.Location;

namespace Ng911.Caller;

/// <summary>Listens to every source, and says where the caller most probably is. Safe to share between threads.</summary>
internal sealed class LocationTracker(CallPlan plan, TimeProvider time, Action<string> tell)
{
    private const double WalkingSpeed = 1.4;

    // What a location that states no uncertainty is taken to be good to.
    private const double HouseMetres = 30;
    private const double TownMetres = 3000;
    private const double RegionMetres = 100_000;

    private readonly ConcurrentDictionary<LocationSource, Place> _latest = [];
    private volatile FloorEstimate? _floor;
    private double? _groundAltitude;

    public Place? Current =>
        Best is var best && best is not null && _floor is { } floor ? FloorTrace.Raise(Grounded(best), floor) : best;

    // A default location says nothing about the caller, however precise it is, so it comes last.
    private Place? Best =>
        _latest.Values.Append(plan.Place).OfType<Place>().MinBy(place => (place.IsDefault, ErrorOf(place, time.GetUtcNow())));

    /// <summary>
    /// How far off a place may be by now: its own uncertainty, and the way that the caller may have gone since.
    /// </summary>
    public static double ErrorOf(Place place, DateTimeOffset now)
    {
        var own = place.Shape is { UncertaintyMetres: > 0 and var metres } ? metres
            : place.Shape is not null ? HouseMetres
            : place.Civic?.Elements.Keys.Except(["country", "A1", "A2"]).Any() == true ? TownMetres
            : RegionMetres;
        var seconds = Math.Max(0, (now - place.Timestamp)?.TotalSeconds ?? 0);
        return (place.Civic?["HNO"] is null ? own : Math.Min(own, HouseMetres))
            + (seconds * Math.Max(WalkingSpeed, place.Motion?.Speed ?? 0));
    }

    /// <summary>Whether the new place differs enough from the one already sent to be worth an update.</summary>
    public static bool IsWorthSending(Place? told, Place now) =>
        told is null || told.Civic != now.Civic || told.Method != now.Method
        || (told.Shape is { } before && now.Shape is { } after
            && (before.Center.MetresTo(after.Center) > Math.Max(10, after.UncertaintyMetres)
            || after.UncertaintyMetres < before.UncertaintyMetres / 2));

    /// <summary>
    /// Completes once each source has reported or failed, or the call can wait no longer. The sources keep running until
    /// cancelled.
    /// </summary>
    public async Task StartAsync(CancellationToken stop)
    {
        await WithinLimitAsync(Task.WhenAll(plan.Sources.Select(source =>
            FollowAsync<Place>(source.Name, found => source.RunAsync(found, time, stop), place => Note(source, place)))));
        if (plan.Trace is { } trace)
        {
            await WithinLimitAsync(FollowAsync<FloorEstimate>(
                "The trace", found => trace.RunAsync(Best?.Shape, plan.Lost, found, tell, time, stop), floor => _floor = floor));
        }

        Task WithinLimitAsync(Task first) => Task.WhenAny(first, Task.Delay(plan.LocationWait, time, stop));
    }

    private void Note(LocationSource source, Place place)
    {
        if (!_latest.ContainsKey(source))
        {
            tell($"{source.Name} gives {place}");
        }

        _latest[source] = place;
    }

    // Keeps the receiver's first altitude. Later ones already include the climb, which would then be counted twice.
    private Place Grounded(Place place) =>
        place.Shape is { Center.Altitude: { } altitude } shape && (_groundAltitude ??= altitude) != altitude
        ? place with
        {
            Shape = new EllipsoidShape(
                shape.Center with { Altitude = _groundAltitude }, shape.UncertaintyMetres, shape.UncertaintyMetres,
                shape.VerticalUncertaintyMetres ?? 1, 0),
        }
        : place;

    /// <returns>A task that completes at the first finding, or the end.</returns>
    private Task<Task> FollowAsync<T>(string name, Func<Action<T>, Task> run, Action<T> note)
    {
        var first = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        return Task.WhenAny(first.Task, Task.Run(async () =>
        {
            try
            {
                await run(found =>
                {
                    note(found);
                    first.TrySetResult();
                });
            }
            catch (Exception error) when (error is IOException or SocketException or UnauthorizedAccessException)
            {
                tell($"{name} gave no location: {error.Message}");
            }
        }));
    }
}
