namespace Ng911.Indoor.Tests.Simulation;

/// <summary>Four changes of floor with corridors between. The seed draws the building, the person and the phone.</summary>
internal static class MixedJourney
{
    private static readonly double[] Rates = [15, 30, 30, 50, 100];

    public static (Walker Walker, Phone Phone) Draw(int seed, bool pocketed)
    {
        var random = new Random(seed);
        var walker = new Walker(random.Next(), random.Between(2.9, 4.7)).Stand(random.Between(2, 5));
        for (var leg = 0; leg < 4; leg++)
        {
            walker.Walk(random.Between(5, 50));
            var (kind, side) = (random.NextDouble(), random.Side());
            if (kind < 0.4)
            {
                Ride(walker, side * (random.Chance(0.2) ? random.Next(7, 25) : random.Next(1, 7)), random);
            }
            else if (kind < 0.8)
            {
                // The tracker is told of two flights a floor, and three stairways in ten are otherwise.
                var (flights, turn) = random.Next(10) switch { 0 => (3, 90), 1 => (2, 0), 2 => (1, 180), _ => (2, 180) };
                walker.Stand(random.Chance(0.5) ? 2 : 0.1).Walk(2).Stairs(side * random.Next(1, 5), flights, turn);
            }
            else
            {
                walker.Escalator(side * random.Next(1, 3), random.Next(4) switch { 0 => 1, 1 => 0.5, _ => 0 });
            }
        }

        walker.Walk(random.Between(5, 30)).Stand(4);
        return (walker, new Phone(random.Next(), pocketed, Rates[random.Next(Rates.Length)]));
    }

    private static void Ride(Walker walker, int floors, Random random)
    {
        // Some look at the phone, or put it away, while they wait or as the car moves.
        var fidgets = random.Chance(0.2);
        if (fidgets)
        {
            walker.SwapCarry(random.Between(1, 16));
        }

        walker.Stand(8).Walk(2.5).Stand(random.Between(2, 5)).Elevator(floors).Stand(random.Between(1.5, 4));
        if (fidgets)
        {
            walker.SwapCarry(3);
        }
    }
}
