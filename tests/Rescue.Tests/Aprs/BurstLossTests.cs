namespace Ng911.Rescue.Tests;

public class BurstLossTests
{
    private const int Transmissions = 10_000;

    [Theory]
    [InlineData("No loss", 0, 1, 0, 0)]
    [InlineData("Independent loss", 0, 1, 0.2, 0)]
    [InlineData("Short shadows", 0.1, 0.5, 0.05, 0.95)]
    [InlineData("Longer shadows", 0.1, 0.25, 0.05, 0.95)]
    [InlineData("Poor coverage", 0.2, 0.2, 0.05, 0.95)]
    [InlineData("Long outages", 0.02, 0.05, 0.05, 0.95)]
    public void Simulate_AChannel_RecoversWhatTheoryPredictsAndTheManualStates(
        string name, double enter, double leave, double inCoverage, double inShadow)
    {
        var channel = new BurstChannel(enter, leave, inCoverage, inShadow);
        var counts = BurstLoss.Simulate(channel, Transmissions, seed: 911);

        // A point is gone only if its own transmission and those 2, 4 and 7 later are all lost.
        var (lost, gone) = (ChanceAllLost(channel, 0), ChanceAllLost(channel, 0, 2, 4, 7));
        Assert.Equal(1 - lost, (double)counts.Received / counts.Sent, 0.03);
        Assert.Equal(lost - gone, (double)counts.Recovered / counts.Sent, 0.015);

        var row = FormattableString.Invariant($"| {name} | {enter} / {leave} | {inCoverage} / {inShadow} | {counts.Received} | ")
            + FormattableString.Invariant(
                $"{counts.Recovered} | {counts.TurnPoints} | {counts.ShareOfLost:0%} | {counts.ShareOfTrail:0%} |");
        Assert.True(File.ReadLines(Repository.PathOf("docs/trackers.md")).Contains(row), $"The manual lacks {row}");
    }

    /// <summary>The forward algorithm, from the chain's steady state.</summary>
    private static double ChanceAllLost(BurstChannel channel, params int[] transmissions)
    {
        var shadow = channel.EnterShadow / (channel.EnterShadow + channel.LeaveShadow);
        var coverage = 1 - shadow;
        for (var step = 0; step <= transmissions.Max(); step++)
        {
            var flow = (coverage * channel.EnterShadow) - (shadow * channel.LeaveShadow);
            (coverage, shadow) = (coverage - flow, shadow + flow);
            if (transmissions.Contains(step))
            {
                (coverage, shadow) = (coverage * channel.LossInCoverage, shadow * channel.LossInShadow);
            }
        }

        return coverage + shadow;
    }
}
