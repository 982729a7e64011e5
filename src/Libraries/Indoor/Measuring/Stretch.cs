namespace Ng911.Indoor.Measuring;

/// <summary>A measured stretch of one activity, which knows nothing yet of floors.</summary>
internal sealed record Stretch(Activity Activity, TimeSpan Start, TimeSpan End)
{
    public double Rise { get; init; }

    /// <summary>Of the rise, in square metres. On the level it stands for a climb that may have gone unnoticed.</summary>
    public double Variance { get; init; }

    /// <summary>The flights of stairs, counted by their landings.</summary>
    public int Flights { get; init; }

    public bool IsOver { get; init; } = true;

    /// <summary>How far each frame of a climb took it, in any unit.</summary>
    public IReadOnlyList<(TimeSpan Time, double Progress)> Profile { get; init; } = [];

    public bool IsLevel => Activity is Activity.Standing or Activity.Walking;

    /// <summary>What is left of the stretch after a moment within it.</summary>
    public Stretch After(TimeSpan time)
    {
        var whole = Profile.Sum(frame => frame.Progress);
        var share = whole > 0
            ? Profile.Where(frame => frame.Time > time).Sum(frame => frame.Progress) / whole
            : (End - time) / (End - Start);
        var flights = (int)Math.Round(share * Flights);
        return this with { Start = time, Rise = share * Rise, Variance = share * Variance, Flights = flights };
    }
}
