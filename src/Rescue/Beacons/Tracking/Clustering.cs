using Ng911.Location;

namespace Ng911.Rescue.Beacons.Tracking;

/// <summary>§3.2.1: makes one cluster of each transmitter in each pass, by distance and frequency bias.</summary>
internal static class Clustering
{
    public const double RadiusKm = 200;

    private const double MinKmPerDegree = 110;

    /// <summary>The clusters, earliest first.</summary>
    public static IEnumerable<Cluster> Of(IEnumerable<Curve> curves) => curves
        .GroupBy(curve => (curve.Pass, curve.Identity))
        .SelectMany(Neighbourhoods)
        .SelectMany(Transmitters)
        .OrderBy(cluster => (cluster.Start, cluster.Carrier.Detection.Order))
        .ThenBy(cluster => cluster.Carrier.Key, StringComparer.Ordinal);

    /// <summary>The distance, or infinity beyond the radius. Latitude alone rules out most pairs, cheaply.</summary>
    public static double KmIfNear(Position one, Position other) =>
        Math.Abs(one.Latitude - other.Latitude) * MinKmPerDegree <= RadiusKm
        && one.MetresTo(other) / 1000 is <= RadiusKm and var km
            ? km
            : double.PositiveInfinity;

    // Distance is from the strongest curve, not from any member, so that a chain of transmitters is not taken for one.
    private static IEnumerable<List<Curve>> Neighbourhoods(IEnumerable<Curve> curves)
    {
        var left = curves.OrderBy(curve => (curve.Detection.Received, curve.Detection.Order, curve.Time))
            .ThenBy(curve => curve.Key, StringComparer.Ordinal)
            .ToList();
        while (left is [var seed, ..])
        {
            var near = left.ToLookup(curve => curve.SharesPassWith(seed) && (seed.Message is not null || AreNear(seed, curve)));
            yield return [.. near[true]];
            left = [.. near[false]];
        }
    }

    // A sideband may have the two sides of the track the other way round.
    private static bool AreNear(Curve seed, Curve curve) =>
        seed.Positions.Any(position => double.IsFinite(KmIfNear(position, curve.Positions[0])));

    private static IEnumerable<Cluster> Transmitters(List<Curve> curves)
    {
        // A message that decodes is better evidence of a beacon than any count of sidebands.
        if (curves[0].Message is not null)
        {
            return [new Cluster(curves, SignalType.Beacon)];
        }

        // Frequency bias separates neighbouring beacons. An interferer's pattern stays one source, however wide it is.
        var whole = new Spectrum(curves);
        var divides = whole.Divides.ToList();
        var parts = curves
            .GroupBy(curve => divides.Count(hertz => hertz < (curve.Detection.BiasHz ?? curves[0].Detection.BiasHz)))
            .Select(part => new Cluster([.. part], curves.Count == 2 ? whole.Signal : new Spectrum([.. part]).Signal))
            .ToList();
        var isOneSource = whole.Signal == SignalType.BroadBand
            ? parts.Any(part => part.Signal != SignalType.Beacon && part.Signal != SignalType.NarrowBand)
            : whole.Signal == SignalType.Comb || whole.Signal == SignalType.Faulty;
        return isOneSource ? [new Cluster(curves, whole.Signal)] : parts;
    }
}
