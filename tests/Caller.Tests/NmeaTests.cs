namespace Ng911.Caller.Tests;

public class NmeaTests
{
    private const string Gga = "GNGGA,235959.00,3351.4206,S,15112.9120,E,2,11,1.5,10.0,M,22.5,M,,";

    [Fact]
    public void Read_GgaThenGstThenRmc_BuildsUpOneFix()
    {
        var nmea = new Nmea();

        var first = nmea.Read(Sentences.Checked(Gga))!.Shape!;
        nmea.Read(Sentences.Checked("GNGST,235959.00,1.1,2.0,1.0,0.0,2.0,1.0,3.0"));
        var then = nmea.Read("noise" + Sentences.Checked("GNRMC,000000.00,A,3351.4206,S,15112.9120,E,10.0,84.4,010130,,,A"))!;

        Assert.Equal((new(-33.85701, 151.2152, 32.5), 12), (first.Center, first.UncertaintyMetres));
        Assert.Equal(
            (first.Center, 5, 5.1, 84.4),
            (then.Shape!.Center, then.Shape.UncertaintyMetres, then.Motion!.Speed, then.Motion.Heading!.Value.Bearing));
    }

    [Theory]
    [InlineData(",E,2,", ",E,0,")]
    [InlineData(",E,2,", ",E,6,")]
    [InlineData("3351.", "3361.")]
    [InlineData("3351.", "9351.")]
    [InlineData(",S,", ",,")]
    [InlineData("3351.4206,S,15112.9120", "0000.0000,N,00000.0000")]
    public void Read_WithNoFixOrAnImpossibleOne_GivesNothing(string good, string bad) =>
        Assert.Null(new Nmea().Read(Sentences.Checked(Gga.Replace(good, bad))));

    [Fact]
    public void Read_WithAWrongChecksumOrNone_GivesNothing() =>
        Assert.All([Sentences.Checked(Gga).Replace("3351", "3251"), "$" + Gga], line => Assert.Null(new Nmea().Read(line)));

    [Fact]
    public void Read_ASimulatedFixOrLongAfterTheLastGst_IsNotTrusted()
    {
        var nmea = new Nmea();
        nmea.Read(Sentences.Checked("GNGST,235959.00,1.1,2.0,1.0,0.0,2.0,1.0,3.0"));

        var radii = Enumerable.Range(0, 30).Select(_ => nmea.Read(Sentences.Checked(Gga))!.Shape!.UncertaintyMetres).ToList();

        Assert.Equal((5, 12), (radii[0], radii[^1]));
        Assert.Null(nmea.Read(Sentences.Checked("GNRMC,000000.00,A,3351.4206,S,15112.9120,E,10.0,84.4,010130,,,S")));
    }
}
