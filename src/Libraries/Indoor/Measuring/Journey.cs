namespace Ng911.Indoor.Measuring;

/// <summary>Maps the stretches onto the building's floors, starting again at each anchor.</summary>
internal sealed record Journey(IReadOnlyList<Segment> Segments, FloorEstimate Estimate)
{
    public static Journey Of(List<Stretch> stretches, List<Anchor> anchors, Building building, Barometer barometer)
    {
        var start = stretches.Count > 0 ? stretches[0].Start : default;
        var reckoning = new Reckoning(building, anchor: null, start);
        var waiting = new Queue<Anchor>(anchors);
        List<Segment> segments = [];
        foreach (var stretch in stretches.Select(barometer.Refine))
        {
            Reset(stretch.End);
            reckoning.Follow(reckoning.Start > stretch.Start ? stretch.After(reckoning.Start) : stretch);
            segments.Add(new Segment(stretch.Activity, stretch.Start, stretch.End, stretch.Rise, reckoning.Floor));
        }

        Reset(TimeSpan.MaxValue);
        return new Journey(segments, reckoning.Conclude(stretches.Count > 0 ? stretches[^1].End : start, barometer));

        void Reset(TimeSpan until)
        {
            while (waiting.TryPeek(out var anchor) && anchor.Time <= until)
            {
                var since = anchor.Time > start ? anchor.Time : start;
                reckoning = new Reckoning(anchor.Building ?? reckoning.Building, anchor, since);
                waiting.Dequeue();
            }
        }
    }
}
