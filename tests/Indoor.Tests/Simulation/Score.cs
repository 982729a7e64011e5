namespace Ng911.Indoor.Tests.Simulation;

/// <summary>How the tracker did on one simulated journey.</summary>
internal sealed record Score(Walker Walker, Phone Phone, FloorTracker Tracker)
{
    public int FloorError => Math.Abs(Tracker.Estimate.Floor - Walker.Floor);

    public bool IsWithinUncertainty => FloorError * Walker.FloorHeight <= Tracker.Estimate.Uncertainty;

    /// <summary>For each true ride or stairway, whether it was named rightly and took the right number of floors.</summary>
    public IEnumerable<(Activity Activity, bool Named, bool Counted)> Climbs =>
        from truth in Walker.Truth
        where truth.Rise != 0
        let found = Tracker.Segments.Where(segment => segment.Rise != 0 && Overlap(segment, truth)).ToList()
        let floors = found.Count == 0 ? 0 : FloorAt(found[^1].End) - FloorAt(found[0].Start)
        select (
            truth.Activity,
            found.Count > 0 && found.All(segment => segment.Activity == truth.Activity),
            floors == Math.Round(truth.Rise / Walker.FloorHeight));

    /// <summary>Climbs reported where there was none.</summary>
    public int Phantoms =>
        Tracker.Segments.Count(found => found.Rise != 0 && !Walker.Truth.Any(truth => truth.Rise != 0 && Overlap(found, truth)));

    public static Score Of(int seed, bool pocketed)
    {
        var (walker, phone) = MixedJourney.Draw(seed, pocketed);
        return new Score(walker, phone, Tracking.Follow(phone.Record(walker), floor: 1, walker.FloorHeight));
    }

    private int FloorAt(TimeSpan time) => Tracker.Segments.LastOrDefault(segment => segment.End <= time)?.Floor ?? 1;

    private static bool Overlap(Segment one, Segment other) => one.Start < other.End && other.Start < one.End;
}
