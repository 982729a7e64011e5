namespace Ng911.Rescue.Beacons.Tracking;

/// <summary>The frequency biases of some curves, which tell what kind of transmitter made them (§3.2.1).</summary>
internal sealed class Spectrum
{
    /// <summary>A sound beacon's carrier and sidebands span less than this.</summary>
    public const double BeaconWidthHz = 4000;

    // The paper compares the mean gap with range / n, which any set of curves passes. So each gap must be near the mean.
    private const double GapTolerance = 0.25;

    private readonly int _curves;
    private readonly double[] _biases;

    public Spectrum(IReadOnlyList<Curve> curves) =>
        (_curves, _biases) = (curves.Count, [.. curves.Select(curve => curve.Detection.BiasHz).OfType<double>().Order()]);

    public bool IsNarrow => Range < BeaconWidthHz;

    /// <summary>Table 3. It gives F no least size; the text gives five.</summary>
    public SignalType Signal => _curves switch
    {
        1 => SignalType.OneCurve,
        <= 5 when IsNarrow => SignalType.Beacon,
        _ when IsNarrow => SignalType.NarrowBand,
        2 => SignalType.TwoApart,
        >= 10 => IsUniform ? SignalType.Comb : SignalType.BroadBand,
        >= 5 when IsUniform => SignalType.Faulty,
        _ => SignalType.Irregular,
    };

    /// <summary>The middle of each gap that is too wide to lie within one beacon's signal.</summary>
    public IEnumerable<double> Divides =>
        _biases.Zip(_biases.Skip(1)).Where(pair => pair.Second - pair.First >= BeaconWidthHz)
            .Select(pair => (pair.First + pair.Second) / 2);

    private double Range => _biases.Length == 0 ? 0 : _biases[^1] - _biases[0];

    private bool IsUniform => _biases.Length > 2 && _biases.Zip(_biases.Skip(1), (low, high) => high - low)
        .All(gap => Math.Abs((gap * (_biases.Length - 1) / Range) - 1) <= GapTolerance);

    /// <summary>The hertz between this band and another; 0 when they overlap or either is unknown.</summary>
    public double GapTo(Spectrum other) => _biases.Length == 0 || other._biases.Length == 0
        ? 0
        : Math.Max(0, Math.Max(_biases[0] - other._biases[^1], other._biases[0] - _biases[^1]));
}
