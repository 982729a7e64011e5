using Ng911.Rescue.Operations;

namespace Ng911.Rescue.Trails;

internal enum PointSource
{
    Page,
    Osmand,
    Sms,
    Gpx,
    Sarontar,
    Aprs,

    /// <summary>An APRS report that was not heard, or not sent, and came piggybacked on a later one.</summary>
    Recovered,
}

/// <param name="AccuracyMetres">Null if the source gave none.</param>
/// <param name="ElevationMetres">As the source gave it: some mean the sea and some the ellipsoid.</param>
internal sealed record TrailPoint(
    string Tracker, DateTimeOffset At, Spot Spot, PointSource Source, double? AccuracyMetres = null,
    double? ElevationMetres = null);
