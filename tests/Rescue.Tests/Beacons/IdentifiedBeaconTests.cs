using Ng911.Location;
using Ng911.Rescue.Beacons;
using static Ng911.Rescue.Tests.Beacons.Passes;

namespace Ng911.Rescue.Tests.Beacons;

public class IdentifiedBeaconTests
{
    private const int Plb = 0b0111;
    private const int EltDt = 0b1001;

    private static readonly string NoFix = Burst.Location(Plb).Hex;

    [Fact]
    public void Cluster_DifferentIdsInOnePlace_NeverJoin() =>
        Assert.Equal(2, AlertsOf(Good() with { Hex = NoFix }, Good() with { Hex = Burst.Location(Plb, serial: 9).Hex }).Count);

    [Fact]
    public void Merge_EqualIdsFarApart_JoinAndSaySo()
    {
        var alert = AlertOf(Good() with { Hex = NoFix }, Good(1) with { Hex = NoFix, Latitude = 20, BiasHz = 9000 });

        Assert.Equal((2, true, 366), (alert.Passes, alert.HasConflict, alert.CountryCode));
    }

    [Fact]
    public void EncodedPosition_WithAPoorCurve_SettlesThePositionAndTheMirror()
    {
        var alert = AlertOf(Poor() with { Hex = Burst.Located(Plb, 43.16, -77.61).Hex });

        Assert.Equal((Advice.Act, new Position(43.16, -77.61), null), (alert.Advice, alert.Position, alert.Mirror));
        Assert.Null(alert.ExpectedError);
        Assert.InRange(alert.ErrorRadiusKm!.Value, 0.1, 0.2);
    }

    [Fact]
    public void EncodedPosition_OfAMovingAircraft_IsTheLatest() => Assert.Equal(
        new Position(44, -77),
        AlertOf(Heard(Burst.Located(EltDt, 44, -77), minutes: 8), Heard(Burst.Located(EltDt, 43, -77))).Position);

    [Fact]
    public void EncodedPosition_CoarseAfterFull_KeepsTheFullOne()
    {
        var full = Heard(Burst.Located(Plb, 43.16, -77.61));
        var coarse = full with { Time = Start.AddMinutes(1), Hex = full.Hex![..22] };

        Assert.Equal(new Position(43.16, -77.61), AlertOf(full, coarse).Position);
    }

    [Fact]
    public void Advice_UnlocatedAndThenLocated_GoesFromCheckToAct()
    {
        var before = AlertOf(Heard(Burst.Location(Plb)));
        var after = AlertOf(Heard(Burst.Location(Plb)), Heard(Burst.Located(Plb, 43, -77), minutes: 3));

        Assert.Equal((Advice.Check, null), (before.Advice, before.Position));
        Assert.Equal((Advice.Act, before.Id), (after.Advice, after.Id));
    }

    [Fact]
    public void Advice_SelfTestAfterDistress_DoesNotHideIt()
    {
        var distress = Heard(Burst.Located(Plb, 43, -77));

        var alerts = AlertsOf(distress, distress with { Time = Start.AddMinutes(1), Hex = "FFFED0" + distress.Hex });

        Assert.Equal([Advice.Act, Advice.Wait], alerts.Select(alert => alert.Advice));
    }

    [Fact]
    public void Advice_AfterACancellation_IsCheckAtTheLastPosition()
    {
        var cancellation = Burst.Location(EltDt).Put(67, "1 11111010 1 111111010").Put(107, "00111100 0 1111 0000 0 1111 0000");

        var alert = AlertOf(Heard(Burst.Located(EltDt, 43, -77)), Heard(cancellation, minutes: 2));

        Assert.Equal((Advice.Check, new Position(43, -77)), (alert.Advice, alert.Position));
    }

    [Fact]
    public void Cluster_MessageBeyondCorrection_IsUsedAsAnUnidentifiedCurve()
    {
        var alert = AlertOf(Good() with { Hex = Burst.Flip(NoFix, 30, 45, 50, 60, 70) });

        Assert.Equal((Advice.Act, null), (alert.Advice, alert.HexId));
    }
}
