using Ng911.Indoor.Tests.Simulation;
using Xunit.Abstractions;

namespace Ng911.Indoor.Tests;

/// <summary>Tune on seeds under 1,000 only: the figures in the manual come from those used here.</summary>
public class SimulatedAccuracyTests(ITestOutputHelper output)
{
    private const int FirstSeed = 20_000;

    private static readonly int Count = 12 * Effort.Scale;

    [Theory]
    [InlineData(false, 0.75, 0.8)]
    [InlineData(true, 0.55, 0.75)]
    public void MixedJourneys_OnUnseenSeeds_MostlyEndOnTheRightFloor(bool pocketed, double minRight, double minCovered)
    {
        var scores = Enumerable.Range(FirstSeed, Count).Select(seed => Score.Of(seed, pocketed)).ToList();

        Describe("all rates", scores);
        Describe("30 Hz and more", [.. scores.Where(score => score.Phone.Rate >= 30)]);
        Assert.InRange(scores.Count(score => score.FloorError == 0), minRight * Count, Count);
        Assert.InRange(scores.Count(score => score.IsWithinUncertainty), minCovered * Count, Count);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Corridors_LongAndWinding_AreNotTakenForStairs(bool pocketed)
    {
        var walks = Enumerable.Range(FirstSeed, Count / 4)
            .Select(seed => Tracking.Follow(new Phone(seed, pocketed).Record(new Walker(seed).Stand(3).Walk(300)))).ToList();

        var misread = walks.Count(walk => walk.Climbs().Length > 0);
        output.WriteLine($"{misread} of {walks.Count} walks of five minutes at 30 Hz show a climb");
        Assert.InRange(misread, 0, walks.Count / 20);
    }

    private void Describe(string name, List<Score> scores)
    {
        var uncertainty = scores.Select(score => score.Tracker.Estimate.Uncertainty).Order().ElementAt(scores.Count / 2);
        output.WriteLine(
            $"{name}: {scores.Count} journeys, {scores.Count(score => score.FloorError == 0)} right, "
            + $"{scores.Count(score => score.FloorError <= 1)} within a floor, "
            + $"{scores.Count(score => score.IsWithinUncertainty)} within the uncertainty (median {uncertainty:0.0} m), "
            + $"{scores.Sum(score => score.Phantoms)} phantom climbs");
        foreach (var climbs in scores.SelectMany(score => score.Climbs).GroupBy(climb => climb.Activity))
        {
            output.WriteLine(
                $"  {climbs.Key}: {climbs.Count()}, {climbs.Count(climb => climb.Named)} named, "
                + $"{climbs.Count(climb => climb.Counted)} counted");
        }
    }
}
