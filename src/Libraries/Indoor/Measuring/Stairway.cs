using Ng911.Indoor.Classifying;
using Ng911.Indoor.Signals;

namespace Ng911.Indoor.Measuring;

/// <summary>Measures a run of flights in one direction in two ways: by its rise, and by counting its landings.</summary>
internal static class Stairway
{
    private const int LongestLanding = (int)(8 / Frame.Seconds);
    private const int ShortestFlight = (int)(1.5 / Frame.Seconds);
    private const double DipDepth = 0.75;

    // Degrees: short of a quarter turn, since people cut corners. They begin it on the last steps, hence the margin.
    private const double MinTurn = 60;
    private const int TurnMargin = 2;

    // Smoothing blurs the ends of every flight the same way, so this error does not average out.
    private const double ScaleError = 0.07;

    public static bool Continues(Move flight, Move next) =>
        (flight.Activity, next.Activity) is (Activity.Stairs, Activity.Stairs)
        && Math.Sign(flight.Rise) == Math.Sign(next.Rise)
        && next.First - flight.End <= LongestLanding;

    public static Stretch Measure(IReadOnlyList<Move> flights, IReadOnlyList<Frame> frames)
    {
        var climbing = flights.SelectMany(flight => Enumerable.Range(flight.First + 1, flight.End - flight.First - 2)).ToList();
        var rise = flights.Sum(flight => flight.Rise);
        return new Stretch(Activity.Stairs, frames[flights[0].First].Time, frames[flights[^1].End - 1].Time)
        {
            Rise = rise,
            Variance = flights.Sum(flight => flight.Variance) + Math.Pow(ScaleError * rise, 2),
            Flights = CountFlights(climbing, frames),
            IsOver = flights[^1].IsOver,
            Profile = [.. climbing.Select(index => (frames[index].Time, 1.0))],
        };
    }

    /// <summary>
    /// A landing is a dip in the bounce of the steps, or a pause in the rise, during which the climber turns. Without the turn it
    /// may be only a stumble or a rest.
    /// </summary>
    private static int CountFlights(List<int> climbing, IReadOnlyList<Frame> frames)
    {
        var usual = climbing.Select(index => frames[index].Bounce).Order().ElementAtOrDefault(climbing.Count / 2);
        var onSteps = climbing.Where(index => frames[index].Bounce >= DipDepth * usual).ToList();
        var (flights, length) = (0, 0);
        foreach (var (position, index) in onSteps.Index())
        {
            length = position > 0 && IsLanding(onSteps[position - 1], index, frames) ? 1 : length + 1;
            flights += length == ShortestFlight ? 1 : 0;
        }

        return flights;
    }

    private static bool IsLanding(int before, int after, IReadOnlyList<Frame> frames)
    {
        if (after == before + 1)
        {
            return false;
        }

        var headings = frames.Take(Math.Max(0, before - TurnMargin)..(after + TurnMargin + 1)).Select(frame => frame.Heading);

        // A heading that never changes means a phone with no gyroscope, and then the dip alone counts as a landing.
        return headings.Max() - headings.Min() is 0 or >= MinTurn;
    }
}
