namespace Ng911.Indoor.Tests.Simulation;

internal static class Draws
{
    public static double Between(this Random random, double low, double high) => double.Lerp(low, high, random.NextDouble());

    public static bool Chance(this Random random, double chance) => random.NextDouble() < chance;

    public static int Side(this Random random) => random.Chance(0.5) ? 1 : -1;

    public static double Normal(this Random random, double spread) =>
        spread * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    public static System.Numerics.Vector3 Normal3(this Random random, double spread) =>
        new((float)random.Normal(spread), (float)random.Normal(spread), (float)random.Normal(spread));
}
