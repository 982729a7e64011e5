using NetTopologySuite.Geometries;

namespace Ng911.Rescue.Planning;

/// <summary>
/// Where the subject may be, as weights on a spiral of points. The weights start equal, and evidence updates them
/// by Bayes' rule.
/// </summary>
internal sealed class ProbabilityMap
{
    private const int Count = 20_000;

    // Half of a true clue's weight lies within this of it.
    private const double ClueMetres = 400;

    private static readonly double GoldenAngle = Math.PI * (3 - Math.Sqrt(5));

    private readonly Coordinate[] _points = new Coordinate[Count];
    private readonly double[] _weights = new double[Count];

    /// <summary>Centred on the origin. All coordinates are in metres from the last known position.</summary>
    public ProbabilityMap(Reach reach)
    {
        for (var index = 0; index < Count; index++)
        {
            var (metres, (sin, cos)) = (reach.MetresHolding((index + 0.5) / Count), Math.SinCos(index * GoldenAngle));
            (_points[index], _weights[index]) = (new Coordinate(metres * cos, metres * sin), 1.0 / Count);
        }
    }

    /// <summary>The probability of containment.</summary>
    public double Within(Func<Coordinate, bool> area) =>
        _points.Select((point, index) => area(point) ? _weights[index] : 0).Sum();

    /// <summary>Bayes' rule, given how likely the evidence would be if the subject were at each point.</summary>
    /// <returns>How likely the evidence was.</returns>
    public double Update(Func<Coordinate, double> likelihood)
    {
        var total = 0.0;
        for (var index = 0; index < Count; index++)
        {
            total += _weights[index] *= likelihood(_points[index]);
        }

        for (var index = 0; index < Count; index++)
        {
            _weights[index] /= total;
        }

        return total;
    }

    /// <summary>A clue is either the subject's, who is then likely to be near it, or says nothing.</summary>
    public void AddClue(Coordinate clue, double reliability)
    {
        double Nearness(Coordinate point) => Math.Pow(1 + Math.Pow(point.Distance(clue) / ClueMetres, 2), -2);
        var expected = _points.Select((point, index) => _weights[index] * Nearness(point)).Sum();
        Update(point => 1 - reliability + (reliability * Nearness(point) / expected));
    }
}
