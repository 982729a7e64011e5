namespace Ng911.Indoor.Measuring;

/// <summary>A second opinion on changes of height. Doors, fans and weather move it too, so it never decides alone.</summary>
internal sealed class Barometer
{
    // Song found one floor's height wrong by 0.3 to 0.5 m, and the weather to move a still barometer 5.65 m in half an hour.
    private const double ReadingError = 0.4;
    private const double WeatherSpeed = 0.003;

    // The standard atmosphere is at 15 °C, and a building's air some 3% thinner.
    private const double ScaleError = 0.03;
    private const double StandardErrorsAllowed = 2.5;

    private static readonly TimeSpan Spacing = TimeSpan.FromSeconds(0.2);
    private static readonly TimeSpan Reach = TimeSpan.FromSeconds(2);

    private readonly List<TimeSpan> _times = [];
    private readonly List<(double Own, double? Station)> _altitudes = [];

    public void Add(PressureSample sample)
    {
        if (IsPlausible(sample.Hectopascals) && (_times.Count == 0 || sample.Time - _times[^1] >= Spacing))
        {
            var station = sample.Reference is { } reference && IsPlausible(reference) ? Altitude(reference) : (double?)null;
            _times.Add(sample.Time);
            _altitudes.Add((Altitude(sample.Hectopascals), station));
        }
    }

    /// <summary>The climb with the barometer's measure weighed in, if the two agree.</summary>
    public Stretch Refine(Stretch climb)
    {
        if (climb.IsLevel || Between(climb.Start, climb.End) is not var (rise, variance)
            || !Agree(rise - climb.Rise, variance + climb.Variance))
        {
            return climb;
        }

        var weight = climb.Variance / (climb.Variance + variance);
        return climb with { Rise = double.Lerp(climb.Rise, rise, weight), Variance = weight * variance };
    }

    /// <summary>Compares a rise estimated from motion with the barometer's over the same time.</summary>
    public BarometerVerdict Judge(TimeSpan start, TimeSpan end, double reckoned, double reckonedVariance) =>
        Between(start, end) is not var (rise, variance) ? BarometerVerdict.Absent
        : Agree(rise - reckoned, variance + reckonedVariance) ? BarometerVerdict.Agrees
        : BarometerVerdict.SetAside;

    private (double Rise, double Variance)? Between(TimeSpan start, TimeSpan end)
    {
        if (Around(start) is not { } before || Around(end) is not { } after)
        {
            return null;
        }

        var weather = after.Station - before.Station;
        var rise = after.Own - before.Own - (weather ?? 0);
        var unknownWeather = weather is null ? WeatherSpeed * (end - start).TotalSeconds : 0;
        return (rise, Math.Pow(ReadingError, 2) + Math.Pow(ScaleError * rise, 2) + Math.Pow(unknownWeather, 2));
    }

    // The median, because a slammed door makes a spike.
    private (double Own, double? Station)? Around(TimeSpan time)
    {
        var near = _altitudes[IndexOf(time - Reach)..IndexOf(time + Reach)];
        return near.Count == 0 ? null : near.OrderBy(altitude => altitude.Own).ElementAt(near.Count / 2);
    }

    private int IndexOf(TimeSpan time) => _times.BinarySearch(time) is var index && index < 0 ? ~index : index;

    private static bool Agree(double difference, double variance) =>
        Math.Abs(difference) <= StandardErrorsAllowed * Math.Sqrt(variance);

    private static bool IsPlausible(double hectopascals) => hectopascals is > 300 and < 1200;

    // The barometric formula of the International Standard Atmosphere.
    private static double Altitude(double hectopascals) => 44330 * (1 - Math.Pow(hectopascals / 1013.25, 1 / 5.255));
}
