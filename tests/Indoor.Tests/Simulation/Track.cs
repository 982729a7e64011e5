namespace Ng911.Indoor.Tests.Simulation;

/// <summary>A quantity that eases from one value to the next. Easing is symmetric, so areas under it are exact.</summary>
internal sealed class Track(double initial = 0)
{
    private readonly List<(double Middle, double Length, double Change)> _changes = [];

    public double Final { get; private set; } = initial;

    private double Initial { get; } = initial;

    public void Ease(double middle, double length, double value)
    {
        _changes.Add((middle, length, value - Final));
        Final = value;
    }

    /// <summary>A reader of the value and its slope, for times that never go back.</summary>
    public Func<double, (double Value, double Slope)> Play()
    {
        var changes = _changes.OrderBy(change => change.Middle - (change.Length / 2)).ToArray();
        var (done, settled) = (0, Initial);
        return time =>
        {
            for (; done < changes.Length && changes[done].Middle + (changes[done].Length / 2) < time; done++)
            {
                settled += changes[done].Change;
            }

            var (value, slope) = (settled, 0.0);
            for (var index = done; index < changes.Length && changes[index].Middle - (changes[index].Length / 2) < time; index++)
            {
                var (middle, length, change) = changes[index];
                var angle = Math.PI * Math.Clamp((time - middle) / length, -0.5, 0.5);
                value += change * (1 + Math.Sin(angle)) / 2;
                slope += change * Math.PI * Math.Cos(angle) / (2 * length);
            }

            return (value, slope);
        };
    }
}
