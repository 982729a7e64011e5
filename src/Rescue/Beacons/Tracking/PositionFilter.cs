namespace Ng911.Rescue.Beacons.Tracking;

/// <summary>§3.2.3: follows a position and its mirror from pass to pass, until one of them is ruled out.</summary>
internal sealed class PositionFilter
{
    private const double Certain = 0.99;

    // Table 13: the station picks the wrong side too often for one pass to rule out the mirror.
    private const double MaxStationProbability = 0.95;

    private Estimate[] _candidates = [];
    private DateTimeOffset? _time;
    private DateTimeOffset? _encodedTime;

    /// <summary>None, one or two, the likelier first.</summary>
    public IReadOnlyList<Estimate> Candidates => _candidates;

    public bool IsEncoded { get; private set; }

    public bool HasConflict { get; private set; }

    /// <summary>The grade of the best pass that the candidates rest on.</summary>
    public Grade Grade { get; private set; } = Grade.Poor;

    /// <summary>The least distance between a candidate and either of a cluster's positions; infinite beyond the limit.</summary>
    public double KmTo(Cluster cluster)
    {
        var least = double.PositiveInfinity;
        foreach (var candidate in _candidates)
        {
            foreach (var position in cluster.Carrier.Positions)
            {
                least = Math.Min(least, Clustering.KmIfNear(candidate.Position, position));
            }
        }

        return least;
    }

    public void AddDoppler(Cluster cluster)
    {
        if (cluster.Carrier.Detection.Position is null)
        {
            return;
        }

        var measured = Measurements(cluster);
        Predict(cluster.Carrier.Time);
        if (Matches(measured) is { Length: > 0 } matches)
        {
            // Once drift has made the beacon's own position the vaguer of the two, the estimate is a Doppler one again.
            IsEncoded &= _candidates[0].Variance < measured[0].Variance;
            Grade = cluster.Grade < Grade ? cluster.Grade : Grade;
            Keep(matches);
            return;
        }

        // A pass this far away is merged only if it has the same hex ID. The newer position wins unless it is of a worse grade.
        HasConflict |= _candidates.Length > 0;
        if (cluster.Grade <= Grade)
        {
            (Grade, IsEncoded) = (cluster.Grade, false);
            Keep(measured);
        }
    }

    public void AddEncoded(EncodedPosition encoded, DateTimeOffset time)
    {
        if (encoded.Position is not { } position || time < _encodedTime)
        {
            return;
        }

        Predict(time);
        var measured = new Estimate(position, Math.Pow(encoded.StepKm / 2, 2));
        HasConflict |= !IsEncoded && _candidates.Length > 0 && Matches([measured]).Length == 0;

        // A coarse position only confirms a better one nearby. Averaging its repeats would creep to the grid point,
        // and averaging full ones would trail behind an aircraft.
        var confirmed = _candidates.FirstOrDefault(candidate => encoded.Quality == PositionQuality.Coarse
            && candidate.Variance < measured.Variance && candidate.KmTo(measured) <= encoded.StepKm);
        IsEncoded |= confirmed is null;
        (_encodedTime, Grade) = (time, Grade.Good);
        Keep([confirmed ?? measured]);
    }

    private static Estimate[] Measurements(Cluster cluster)
    {
        var detection = cluster.Carrier.Detection;
        var variance = detection.ErrorKm is > 0 and { } sigma
            ? sigma * sigma
            : Estimate.VarianceOf(ExpectedError.Of(cluster.Grade).MedianKm);
        var first = Math.Clamp(detection.Probability, 1 - MaxStationProbability, MaxStationProbability);
        return [.. cluster.Carrier.Positions.Select((at, side) => new Estimate(at, variance, side == 0 ? first : 1 - first))];
    }

    private void Predict(DateTimeOffset time)
    {
        if (time > _time)
        {
            _candidates = [.. _candidates.Select(candidate => candidate.Predict(time - _time.Value))];
        }

        _time = time < _time ? _time : time;
    }

    // The true position repeats from pass to pass. The mirror moves with the satellite's track, and finds no partner.
    private Estimate[] Matches(Estimate[] measured) =>
    [
        .. _candidates
            .Select(candidate => measured.Where(each => candidate.KmTo(each) <= Clustering.RadiusKm)
                .Select(candidate.Update)
                .MaxBy(updated => updated.Weight))
            .OfType<Estimate>(),
    ];

    private void Keep(Estimate[] candidates)
    {
        var total = candidates.Sum(candidate => candidate.Weight);
        _candidates = [.. candidates.Select(each => each with { Weight = each.Weight / total }).OrderBy(each => -each.Weight)];
        if (_candidates[0].Weight >= Certain)
        {
            _candidates = [_candidates[0] with { Weight = 1 }];
        }
    }
}
