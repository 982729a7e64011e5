using CsCheck;
using Ng911.Location;
using Ng911.Rescue.Beacons;
using static Ng911.Rescue.Tests.Beacons.Passes;

namespace Ng911.Rescue.Tests.Beacons;

public class MergeTests
{
    private static readonly Position Rochester = new(43, -77.6);

    [Fact]
    public void Sample_SecondPass_ResolvesTheMirrorAndAdvisesAction()
    {
        var detections = DetectionFile.Read(Repository.PathOf("docs/examples/detections.csv"));

        var (before, after) = (AlertOf(detections[0]), AlertsOf([.. detections])[0]);

        Assert.Equal((Advice.Wait, new Position(43.41, -77.12)), (before.Advice, before.Mirror));
        Assert.Equal((before.Id, Advice.Act, null, 2), (after.Id, after.Advice, after.Mirror, after.Passes));
        Assert.InRange(after.Position!.Value.MetresTo(Rochester), 0, 5000);
    }

    [Fact]
    public void Manual_ItsExample_IsWhatTheSampleGives()
    {
        var alerts = AlertsOf([.. DetectionFile.Read(Repository.PathOf("docs/examples/detections.csv"))]);
        var manual = File.ReadAllText(Repository.PathOf("docs/beacons.md"));

        Assert.Contains(BeaconReport.Text([alerts[0]]), manual, StringComparison.Ordinal);
    }

    [Fact]
    public void Merge_SameTrackTwice_LeavesTheMirrorOpen()
    {
        var alert = AlertOf(Good(), Good() with { Time = Start.AddHours(12) });

        Assert.NotNull(alert.Mirror);
        Assert.Equal(0.5, alert.Probability, 0.001);
    }

    [Fact]
    public void Merge_PoorPassAfterAGoodOne_BarelyMovesThePositionAndKeepsTheAdvice()
    {
        var alert = AlertOf(Good(), Poor(1) with { Latitude = 44 });

        Assert.Equal(Advice.Act, alert.Advice);
        Assert.InRange(alert.Position!.Value.Latitude, 43.01, 43.03);
        Assert.True(alert.ErrorRadiusKm < AlertOf(Good()).ErrorRadiusKm * 1.05);
    }

    [Fact]
    public void Merge_AcrossThe180thMeridian_MeetsInTheMiddle()
    {
        var alert = AlertOf(Good() with { Longitude = 179.9 }, Good(1) with { Longitude = -179.9 });

        Assert.InRange(Math.Abs(alert.Position!.Value.Longitude), 179.99, 180);
    }

    [Fact]
    public void Merge_SimulatedPasses_HalveTheErrorAndStayWithinTheRadius()
    {
        var random = new Random(911);
        double Km() => 11.8 * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
        Detection Noisy(int pass) => Good(pass) with { Latitude = 43 + (Km() / 111.1), Longitude = -77.6 + (Km() / 81.5) };

        var alerts = Enumerable.Range(0, 400).Select(_ => AlertOf(Noisy(0), Noisy(1), Noisy(2), Noisy(3))).ToList();

        var errors = alerts.Select(alert => alert.Position!.Value.MetresTo(Rochester) / 1000).ToList();
        Assert.InRange(errors.Order().ElementAt(200), 6, 8.5);
        Assert.InRange(errors.Where((error, index) => error <= alerts[index].ErrorRadiusKm).Count(), 380, 400);
    }

    [Fact]
    public void Advice_AfterAPoorUnknownSignal_FollowsTable12b()
    {
        Assert.Equal(Advice.Act, AlertOf(Poor(), Good(1)).Advice);
        Assert.Equal(Advice.Check, AlertOf([Poor(), .. Curves(Poor(1), 1000, 1500)]).Advice);
        Assert.Equal(Advice.Wait, AlertOf(Poor(), Poor(1)).Advice);
    }

    [Fact]
    public void Merge_OtherFrequencyPlaceOrDay_MakesAnotherAlert()
    {
        Assert.Equal(2, AlertsOf(Good(), Good(1) with { BiasHz = 6000 }).Count);
        Assert.Equal(2, AlertsOf(Good(), Good(1) with { Latitude = 46 }).Count);
        Assert.Equal(
            [false, true],
            Alerts.From([Good(), Good() with { Time = Start.AddHours(25) }], Start.AddHours(26)).Select(alert => alert.IsStale));
    }

    [Fact]
    public void Id_EarlierPassArrivesLate_Stays()
    {
        var first = Good(1) with { Received = Start.AddHours(2) };

        Assert.Equal(AlertOf(first).Id, AlertOf(first, Good() with { Received = Start.AddHours(3) }).Id);
    }

    [Fact]
    public void From_AnyDetectionsReversedAndRepeated_GivesTheSameAlertsAndLosesNone() => Seeded.ForAll(
        Gen.Select(Gen.Int[0, 3], Gen.Int[400, 460], Gen.Int[-90, 90], (pass, tenths, bias) =>
            Good(pass) with { Latitude = tenths / 10.0, BiasHz = 100 * bias, StdHz = tenths % 30 }).Array[1, 25],
        detections =>
        {
            var alerts = AlertsOf(detections);
            var again = AlertsOf([.. Enumerable.Reverse(detections), .. detections]);

            Assert.Equal(BeaconReport.Json(alerts), BeaconReport.Json(again));
            Assert.Equal(
                detections.Select(each => each.Key).Distinct().Order(), alerts.SelectMany(alert => alert.DetectionKeys).Order());
            Assert.Subset(
                alerts.Select(alert => alert.Id).ToHashSet(),
                AlertsOf([.. detections.Where(each => each.Time < Good(2).Time)]).Select(alert => alert.Id).ToHashSet());
        },
        count: 200);
}
