namespace Ng911.Bench;

internal static class Percentiles
{
    /// <param name="ordered">From least to greatest.</param>
    public static double Percentile(this IReadOnlyList<double> ordered, double share) =>
        ordered.Count == 0 ? double.NaN : ordered[(int)((ordered.Count - 1) * share)];
}
