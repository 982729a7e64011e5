using System.Globalization;
using System.Net.Http.Json;
using System.Text.Json;
using Ng911.Caller.Recordings;
using Ng911.Indoor;
using Ng911.Location;
using static System.FormattableString;

namespace Ng911.Caller;

/// <summary>A recording of a phone's sensors, played as if the caller were making that journey now.</summary>
public sealed record FloorTrace(Recording Recording)
{
    private static readonly TimeSpan Stride = TimeSpan.FromSeconds(0.5);
    private static readonly TimeSpan LookupTimeout = TimeSpan.FromSeconds(2);

    /// <summary>Without it, the building is looked up, or else the usual one is assumed.</summary>
    public Building? Building { get; init; }

    /// <summary>
    /// The floor as the building's signs number it. Without it, the journey begins at the nearest entrance, or else is relative.
    /// </summary>
    public int? StartFloor { get; init; }

    /// <summary>How many times faster than life it is played.</summary>
    public double Speed { get; init; } = 1;

    /// <summary>The place with an estimate's floor, height and method, each marked as an estimate.</summary>
    public static Place Raise(Place place, FloorEstimate estimate)
    {
        var start = estimate.IsRelative ? "an unknown start, taken for floor 1" : "the start";
        var side = estimate.HeightChange <= -0.5 ? "below" : "above";
        var note = Invariant($"{Math.Abs(estimate.HeightChange):0} m {side} {start}, ±{Math.Ceiling(estimate.Uncertainty)} m");
        var kept = place.Civic?.Elements.Where(
            element => element.Key is not ("ROOM" or "UNIT" or "SEAT") || estimate.Label == place.Civic["FLR"]);
        return place with
        {
            Shape = place.Shape is { Center.Altitude: { } altitude } shape
                ? new EllipsoidShape(
                    shape.Center with { Altitude = Math.Round(altitude + estimate.HeightChange, 1) },
                    Math.Max(1, shape.UncertaintyMetres),
                    Math.Max(1, shape.UncertaintyMetres),
                    Math.Ceiling(double.Hypot(shape.VerticalUncertaintyMetres ?? 1, estimate.Uncertainty)),
                    0)
                : place.Shape,
            Civic = new CivicAddress([new("FLR", estimate.Label), new("LOC", note), .. kept ?? []]),
            Method = $"{place.Method ?? "Manual"}+{Place.InertialMethod}",
        };
    }

    /// <param name="outside">The last position before the building was entered.</param>
    /// <param name="lost">A LoST server, which may know the building.</param>
    public async Task RunAsync(
        Shape? outside, Uri? lost, Action<FloorEstimate> found, Action<string> tell, TimeProvider time,
        CancellationToken cancellation)
    {
        var first = Recording.Motion[0].Time;
        var entrance = Building is null && outside is not null && lost is not null
            ? await EntranceAsync(outside, lost, first, tell, cancellation)
            : null;
        var building = Building ?? entrance?.Building ?? new Building();
        var tracker = new FloorTracker(building);
        int Numbered(int signed) => building.FloorOf(signed.ToString(CultureInfo.InvariantCulture)) ?? signed;
        if ((StartFloor is { } floor ? new Anchor(first, AnchorSource.Given, Numbered(floor)) : entrance) is { } anchor)
        {
            tracker.Add(anchor);
        }

        var (started, pressures) = (time.GetTimestamp(), new Queue<PressureSample>(Recording.Pressures));
        var beacons = new Queue<Anchor>(Recording.Beacons.OrderBy(beacon => beacon.Time));
        foreach (var stride in Recording.Motion.GroupBy(sample => (int)((sample.Time - first) / Stride)))
        {
            var wait = (stride.Key * Stride / Speed) - time.GetElapsedTime(started);
            await Task.Delay(wait > TimeSpan.Zero ? wait : TimeSpan.Zero, time, cancellation);
            foreach (var sample in stride)
            {
                tracker.Add(sample);
            }

            while (pressures.TryPeek(out var pressure) && pressure.Time <= stride.Last().Time)
            {
                tracker.Add(pressures.Dequeue());
            }

            while (beacons.TryPeek(out var beacon) && beacon.Time <= stride.Last().Time)
            {
                tracker.Add(beacons.Dequeue() with { Floor = Numbered(beacon.Floor) });
            }

            found(tracker.Estimate);
        }
    }

    private static async Task<Anchor?> EntranceAsync(
        Shape outside, Uri lost, TimeSpan at, Action<string> tell, CancellationToken cancellation)
    {
        var (latitude, longitude, _) = outside.Center;
        using var http =
            new HttpClient(new SocketsHttpHandler { UseProxy = false, AllowAutoRedirect = false }) { Timeout = LookupTimeout };
        try
        {
            var near = await http.GetFromJsonAsync<Building[]>(
                new Uri(lost, Invariant($"buildings?latitude={latitude}&longitude={longitude}")), cancellation);
            var entrance = Anchor.AtNearestEntrance(at, near ?? [], latitude, longitude, outside.UncertaintyMetres);
            tell(
                entrance is null
                    ? "No known building is near"
                    : $"The nearest entrance is on floor {entrance.Building!.LabelOf(entrance.Floor)}");
            return entrance;
        }
        catch (Exception error) when (error is HttpRequestException or JsonException or ArgumentException
            or TaskCanceledException { InnerException: TimeoutException })
        {
            tell($"The building could not be looked up: {error.Message}");
            return null;
        }
    }
}
