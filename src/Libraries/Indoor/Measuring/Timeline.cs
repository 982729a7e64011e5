using Ng911.Indoor.Classifying;
using Ng911.Indoor.Signals;

namespace Ng911.Indoor.Measuring;

/// <summary>Measures the classifier's moves, and fills the time between them with standing and walking.</summary>
internal static class Timeline
{
    // Metres. Sitting down or pocketing a phone moves it by less, and no ride is as short.
    private const double MinStairs = 0.9;
    private const double MinRide = 1.5;

    private const int MinStretchFrames = (int)(2 / Frame.Seconds);

    // A noisy walk may hide a flight of stairs. This is the uncertainty, in metres a frame, for each (m/s)² of drift.
    private const double UnnoticedClimb = 45;
    private const double MaxDrift = 0.01;

    // While the sensors are off the phone may be climbing, at up to this speed (m/s) and this far (m).
    private const double UnseenSpeed = 0.15;
    private const double GreatestUnseen = 100;

    public static List<Stretch> Of(List<Frame> frames, IReadOnlyList<Move> moves, (TimeSpan Start, TimeSpan End)? span)
    {
        if (span is not var (time, end))
        {
            return [];
        }

        var (stretches, next) = (new List<Stretch>(), 0);
        foreach (var run in Runs(moves))
        {
            var climb = Measure(run, frames);
            if (Math.Abs(climb.Rise) >= (climb.Activity == Activity.Stairs ? MinStairs : MinRide))
            {
                stretches.AddRange(Level(frames[next..run[0].First], time, climb.Start));
                stretches.Add(climb.IsOver ? climb : climb with { End = end });
                (time, next) = (stretches[^1].End, run[^1].End);
            }
        }

        stretches.AddRange(Level(frames[next..], time, end));
        return frames.Count == 0 || frames[^1].Missed == 0
            ? stretches
            : [.. stretches.Select(each => WithGapUncertainty(each, frames))];
    }

    private static List<List<Move>> Runs(IReadOnlyList<Move> moves)
    {
        List<List<Move>> runs = [];
        foreach (var move in moves)
        {
            if (runs.Count == 0 || !Stairway.Continues(runs[^1][^1], move))
            {
                runs.Add([]);
            }

            runs[^1].Add(move);
        }

        return runs;
    }

    private static Stretch Measure(List<Move> run, List<Frame> frames) => run[0] switch
    {
        { Activity: Activity.Stairs } => Stairway.Measure(run, frames),
        { Activity: Activity.Elevator } ride => ElevatorRide.Measure(ride, frames),

        // An escalator keeps one speed, so the filter's integral, fixed at both ends, is the best there is.
        var ride => new Stretch(Activity.Escalator, frames[ride.First].Time, frames[ride.End - 1].Time)
        {
            Rise = ride.Rise,
            Variance = ride.Variance,
            IsOver = ride.IsOver,
        },
    };

    private static IEnumerable<Stretch> Level(List<Frame> frames, TimeSpan start, TimeSpan end)
    {
        var walking = frames.Take(MinStretchFrames).Sum(frame => frame.Stepping - 0.5) > 0;
        var variance = 0.0;
        foreach (var (index, frame) in frames.Index())
        {
            var contrary = frames.Skip(index).Take(MinStretchFrames).Count(next => (next.Stepping > 0.5) != walking);
            if (contrary == MinStretchFrames)
            {
                yield return LevelStretch(frame.Time);
                (walking, start, variance) = (!walking, frame.Time, 0);
            }

            variance += frame.Stepping * Math.Pow(UnnoticedClimb * Math.Min(frame.Drift, MaxDrift), 2);
        }

        if (end > start)
        {
            yield return LevelStretch(end);
        }

        Stretch LevelStretch(TimeSpan until) =>
            new(walking ? Activity.Walking : Activity.Standing, start, until) { Variance = variance };
    }

    private static Stretch WithGapUncertainty(Stretch stretch, List<Frame> frames)
    {
        double MissedBy(TimeSpan time) => frames.FindLast(frame => frame.Time < time).Missed;

        var unseen = Math.Min(GreatestUnseen, UnseenSpeed * (MissedBy(stretch.End) - MissedBy(stretch.Start)));
        return stretch with { Variance = stretch.Variance + (unseen * unseen) };
    }
}
