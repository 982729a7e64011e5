namespace Ng911.Lost.Boundaries;

/// <summary>How much of a shape lies in one territory. It is measured only if another territory has a share too.</summary>
internal sealed record Share(Territory Territory, Lazy<double> SquareMetres)
{
    // Shares closer than this count as equal, and rank decides. If rounding decided, two servers could disagree.
    private const double Tie = 1e-4;

    /// <summary>
    /// RFC 5222 §12.2 leaves the choice open. The greatest overlap is the likeliest to hold the caller, wherever the centre is.
    /// A PSAP whose area is drawn as several features gets their sum.
    /// </summary>
    public static IReadOnlyList<Share> Winners(IReadOnlyList<Share> shares)
    {
        if (shares.Count <= 1)
        {
            return shares;
        }

        var destinations = shares.OrderBy(share => share.Territory.Rank)
            .GroupBy(share => share.Territory.Boundary.Destination)
            .Select(same => same.ToList())
            .ToList();
        var winners = Greatest(destinations, Total);
        var largest = Greatest(winners, share => share.SquareMetres.Value);
        return [largest, .. winners.Where(share => share != largest)];
    }

    public static double Total(IEnumerable<Share> shares) => shares.Sum(share => share.SquareMetres.Value);

    private static T Greatest<T>(List<T> byRank, Func<T, double> size)
    {
        var most = byRank.Max(size);
        return byRank.First(item => size(item) >= most * (1 - Tie));
    }
}
