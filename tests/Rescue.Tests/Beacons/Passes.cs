using Ng911.Rescue.Beacons;

namespace Ng911.Rescue.Tests.Beacons;

internal static class Passes
{
    public static readonly DateTimeOffset Start = new(2026, 3, 14, 9, 0, 0, TimeSpan.Zero);

    /// <summary>A good detection near Rochester, whose mirror is somewhere else on every pass.</summary>
    public static Detection Good(int pass = 0) => new()
    {
        Time = Start.AddMinutes(100 * pass),
        Satellite = "S12",
        Latitude = 43,
        Longitude = -77.6,
        MirrorLatitude = 41,
        MirrorLongitude = -65 - (25 * pass),
        BiasHz = 1000,
        StdHz = 5,
        Quartile = 4,
    };

    public static Detection Poor(int pass = 0) => Good(pass) with { StdHz = 50 };

    public static Detection Heard(Burst burst, int minutes = 0) => new() { Time = Start.AddMinutes(minutes), Hex = burst.Hex };

    public static Detection[] Curves(Detection carrier, params int[] biases) =>
        [.. biases.Select((bias, order) => carrier with { BiasHz = bias, Order = order })];

    public static IReadOnlyList<Alert> AlertsOf(params Detection[] detections) => Alerts.From(detections, Start);

    public static Alert AlertOf(params Detection[] detections) => Assert.Single(AlertsOf(detections));
}
