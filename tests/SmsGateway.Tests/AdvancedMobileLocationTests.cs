using System.Text;
using Ng911.Location;
using Ng911.SmsGateway.Locating;

namespace Ng911.SmsGateway.Tests;

public class AdvancedMobileLocationTests
{
    private const string Version1 = "A\"ML=1;lt=+54.76397;lg=-0.18305;rd=50;top=20130717141935;lc=90;pm=W;mcc=234;mnc=30;ml=80";
    private const string Version2 = "A\"ML=2;en=911;et=1593187189;lo=37.42175,-122.08461,20.5;lt=6;lc=68;ls=G;lg=en-US";

    [Fact]
    public void PlaceIn_Version1_ReadsLtAndLgAsThePosition() => Assert.Equal(
        new Place
        {
            Shape = new CircleShape(new(54.76397, -0.18305), 50),
            Confidence = new(90),
            Method = "802.11",
            Timestamp = new DateTimeOffset(2013, 7, 17, 14, 19, 35, TimeSpan.Zero),
        },
        AdvancedMobileLocation.PlaceIn(Version1));

    [Fact]
    public void PlaceIn_Version2_ReadsLtAsSecondsAfterTheCall() => Assert.Equal(
        new Place
        {
            Shape = new CircleShape(new(37.42175, -122.08461), 20.5),
            Confidence = new(68),
            Method = "GPS",
            Timestamp = DateTimeOffset.FromUnixTimeSeconds(1593187195),
        },
        AdvancedMobileLocation.PlaceIn(Version2));

    [Fact]
    public void PlaceIn_Version2WithAltitude_KeepsIt() =>
        Assert.Equal(31.5, AdvancedMobileLocation.PlaceIn(Version2 + ";lz=31.5,4")?.Shape?.Center.Altitude);

    [Theory]
    [InlineData("A\"ML=1;lt=+00.00000;lg=+000.00000;rd=N;lc=0;pm=N")]
    [InlineData("A\"ML=1;lt=+54.76397;lg=-0.18305;rd=N;pm=N")]
    [InlineData("A\"ML=2;en=911;et=1593187189;lt=6;lg=12")]
    public void PlaceIn_NoFix_IsNull(string report) => Assert.Null(AdvancedMobileLocation.PlaceIn(report));

    [Fact]
    public void PlaceIn_ADamagedReport_GivesAValidShapeOrNothing() => Seeded.ForAll(
        Seeded.Mutations(Encoding.ASCII.GetBytes(Version1), Encoding.ASCII.GetBytes(Version2 + ";lz=31.5,4")),
        bytes => Assert.True(AdvancedMobileLocation.PlaceIn(Encoding.Latin1.GetString(bytes))?.Shape?.IsValid ?? true));
}
