namespace Ng911.Rescue.Beacons.Tracking;

/// <summary>§3.2.3: the passes that have heard one transmitter, earliest first.</summary>
internal sealed class Track
{
    // §3.1 ages a silent transmitter out, and does not say when.
    private static readonly TimeSpan MaxSilence = TimeSpan.FromHours(24);

    private readonly List<Cluster> _clusters = [];
    private readonly PositionFilter _filter = new();
    private DateTimeOffset _lastTime = DateTimeOffset.MinValue;

    public Track(Cluster first) => Merge(first);

    public bool IsStaleAt(DateTimeOffset time) => time - _lastTime > MaxSilence;

    /// <summary>How unlike this transmitter a cluster is; infinite when it cannot be the same one.</summary>
    public double Mismatch(Cluster cluster)
    {
        var latest = _clusters[^1];
        if (latest.Carrier.Message is not null || cluster.Carrier.Message is not null)
        {
            return latest.Carrier.Identity == cluster.Carrier.Identity ? 0 : double.PositiveInfinity;
        }

        var km = _filter.KmTo(cluster);
        if (double.IsInfinity(km) || latest.Spectrum.GapTo(cluster.Spectrum) >= Spectrum.BeaconWidthHz || WasHeardWith(cluster))
        {
            return double.PositiveInfinity;
        }

        var hertz = Math.Abs((latest.Carrier.Detection.BiasHz - cluster.Carrier.Detection.BiasHz) ?? 0);
        return (km / Clustering.RadiusKm) + (hertz / Spectrum.BeaconWidthHz);
    }

    public void Merge(Cluster cluster)
    {
        _clusters.Add(cluster);
        _lastTime = cluster.End > _lastTime ? cluster.End : _lastTime;
        _filter.AddDoppler(cluster);
        foreach (var curve in cluster.Curves.OrderBy(curve => curve.Time))
        {
            if (curve.Message?.Encoded is { } encoded)
            {
                _filter.AddEncoded(encoded, curve.Time);
            }
        }
    }

    public Alert AlertAt(DateTimeOffset now)
    {
        var curves = _clusters.SelectMany(cluster => cluster.Curves).OrderBy(curve => curve.Time).ToList();
        var (best, mirror) = (_filter.Candidates.ElementAtOrDefault(0), _filter.Candidates.ElementAtOrDefault(1));

        // §4.1.3: a weak pass hides the sidebands, so E or I on any pass outweighs U on the others.
        var signal = (_clusters.LastOrDefault(cluster => !cluster.Signal.IsUnknown) ?? _clusters[^1]).Signal;
        var (advice, reason) = AdviceRules.For(_filter, signal, _clusters.Count, curves[^1].Message);
        return new Alert
        {
            Id = curves.MinBy(curve => curve.Detection.Received)!.Key[..12],
            Advice = advice,
            Reason = reason,
            Position = best?.Position,
            Mirror = mirror?.Position,
            Probability = best?.Weight ?? 1,
            ErrorRadiusKm = best?.RadiusKm,
            IsEncodedPosition = _filter.IsEncoded,
            HasConflict = _filter.HasConflict,
            Signal = signal,
            Grade = _filter.Grade,
            ExpectedError = best is null || _filter.IsEncoded ? null : ExpectedError.Of(_filter.Grade),
            Passes = _clusters.Count,
            FirstTime = curves[0].Time,
            LastTime = _lastTime,
            IsStale = IsStaleAt(now),
            Message = curves[^1].Message,
            DetectionKeys = [.. curves.Select(curve => curve.Key)],
        };
    }

    // Two clusters of one pass were told apart already.
    private bool WasHeardWith(Cluster cluster) => _clusters.Any(earlier => earlier.Carrier.SharesPassWith(cluster.Carrier));
}
