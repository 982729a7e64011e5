using Ng911.Rescue.Beacons;
using Ng911.Rescue.Beacons.Tracking;
using static Ng911.Rescue.Tests.Beacons.Passes;

namespace Ng911.Rescue.Tests.Beacons;

public class SinglePassTests
{
    [Theory]
    [InlineData("U1", 0)]
    [InlineData("U3", 0, 300, 3900, 4500)]
    [InlineData("U3", 0, 300, 3000, 3100, 6000, 6100)]
    [InlineData("E", 0, 3999)]
    [InlineData("E", 0, 500, -500, 1000, -1000)]
    [InlineData("IN", 0, 500, -500, 1000, -1000, 1500)]
    [InlineData("IF", 0, 1500, -1500, 3000, -3000)]
    [InlineData("IF", 0, 5000, -5000, 10_000, -10_000)]
    [InlineData("IC", 0, 1000, 2050, 3000, 4000, 5000, 5950, 7000, 8000, 9000)]
    [InlineData("IB", 0, 100, 2000, 2100, 2200, 5000, 5100, 8000, 8100, 15_000)]
    public void Signal_EachRowOfTable3_IsTyped(string expected, params int[] biases)
    {
        var signal = AlertOf(Curves(Good(), biases)).Signal;

        Assert.Equal(expected, signal.Type + signal.Class);
    }

    [Theory]
    [InlineData("U2 U2", 0, 4001)]
    [InlineData("E E", 0, 500, -500, 9000, 9400)]
    [InlineData("E E", 0, 200, 400, 600, 800, 9000, 9200, 9400, 9600, 9800)]
    public void Cluster_NeighboursOnDifferentFrequencies_StayApart(string expected, params int[] biases) => Assert.Equal(
        expected, string.Join(' ', AlertsOf(Curves(Good(), biases)).Select(alert => alert.Signal.Type + alert.Signal.Class)));

    [Theory]
    [InlineData(44.79, 1)]
    [InlineData(44.81, 2)]
    public void Cluster_AcrossThe200KmLimit_Splits(double latitude, int alerts) =>
        Assert.Equal(alerts, AlertsOf(Good(), Good() with { Latitude = latitude, Order = 1 }).Count);

    [Fact]
    public void Cluster_WithSidebands_IsGradedAndPlacedByItsFirstCurve()
    {
        var alert = AlertOf(Good() with { Latitude = 43.5, Order = 1 }, Poor());

        Assert.Equal((Grade.Poor, 43), (alert.Grade, alert.Position!.Value.Latitude));
    }

    [Fact]
    public void Category_AtTable4sLimits_IsTheBetterOne() =>
        Assert.Equal("AABBCCD", string.Concat(new[] { 0, 8, 8.1, 18, 18.1, 40, 40.1 }.Select(Grading.CategoryOf)));

    [Theory]
    [InlineData(0, 8, "MMGG")]
    [InlineData(0, 18, "MMGG")]
    [InlineData(0, 19, "PPPP")]
    [InlineData(1, 8, "PPMG")]
    [InlineData(-1, 8, "PPMG")]
    [InlineData(1, 9, "PPPP")]
    public void Grade_ForEachQuartile_FollowsSection43(int ctaFlag, double stdHz, string expected) => Assert.Equal(
        expected,
        string.Concat(Enumerable.Range(1, 4)
            .Select(quartile => $"{AlertOf(Good() with { CtaFlag = ctaFlag, StdHz = stdHz, Quartile = quartile }).Grade}"[0])));

    [Theory]
    [InlineData(5, 4, 13.9, 55.6)]
    [InlineData(5, 2, 20.3, 49.8)]
    [InlineData(50, 4, 96.9, 15.6)]
    public void ExpectedError_OfEachGrade_IsTable8sAndDated(double stdHz, int quartile, double median, double percent)
    {
        var error = AlertOf(Good() with { StdHz = stdHz, Quartile = quartile }).ExpectedError!;

        Assert.Equal(new ExpectedError(median, percent), error);
        Assert.Contains("a 1985 figure", error.Text, StringComparison.Ordinal);
    }

    [Fact]
    public void Advice_Table12aFirstDetections_ActsOn219AndChecks47()
    {
        int[][] signals = [[0], [0, 500], [0, 100, 200, 300, 400, 500]];
        (Detection Carrier, int[] Cases)[] table =
            [(Good(), [57, 84, 10]), (Good() with { Quartile = 2 }, [45, 22, 1]), (Poor(), [114, 44, 3])];

        var totals = table
            .SelectMany(row => signals.Zip(row.Cases, (biases, cases) => (AlertOf(Curves(row.Carrier, biases)).Advice, cases)))
            .ToLookup(each => each.Advice, each => each.cases);

        Assert.Equal((219, 47, 114), (totals[Advice.Act].Sum(), totals[Advice.Check].Sum(), totals[Advice.Wait].Sum()));
    }
}
