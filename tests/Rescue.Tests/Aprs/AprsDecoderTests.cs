using System.Globalization;
using System.Text;
using Ng911.Rescue.Aprs;

namespace Ng911.Rescue.Tests;

public class AprsDecoderTests
{
    private const string Place = "4903.50N/07201.75W>";

    [Theory]
    [InlineData("115930h", "2025-03-15T12:00Z", "2025-03-15T11:59:30Z")]
    [InlineData("235950h", "2025-01-01T00:00:05Z", "2024-12-31T23:59:50Z")]
    [InlineData("000005h", "2024-12-31T23:59:58Z", "2025-01-01T00:00:05Z")]
    [InlineData("235950h", "2025-01-01T02:00:05+02:00", "2024-12-31T23:59:50Z")]
    [InlineData("312359z", "2025-01-01T00:01Z", "2024-12-31T23:59Z")]
    [InlineData("010000z", "2025-02-28T23:59Z", "2025-03-01T00:00Z")]
    [InlineData("301200z", "2025-03-02T00:00Z", "2025-01-30T12:00Z")]
    [InlineData("010030/", "2025-02-28T22:31Z", "2025-02-28T22:30Z")]
    public void Decode_ATimestamp_TakesTheMissingDateFromTheTimeOfReceipt(string stamp, string received, string expected)
    {
        var zone = TimeZoneInfo.CreateCustomTimeZone("East", TimeSpan.FromHours(2), null, null);
        var report = Heard.Report($"N0CALL>APRS:@{stamp}{Place}", Instant(received), zone);
        Assert.Equal((Instant(expected), true), (report.Latest.Time, report.Timestamped));
    }

    [Theory]
    [InlineData("@000000z")]
    [InlineData("@256000h")]
    [InlineData("@151400z")]
    [InlineData("@151100/")]
    [InlineData(";HUT      *111111z")]
    public void Decode_AStampThatCannotBeTrusted_KeepsThePositionAtTheTimeOfReceipt(string start)
    {
        var report = Heard.Report($"N0CALL>APRS:{start}{Place}");
        Assert.Equal((Heard.Noon, false), (report.Latest.Time, report.Timestamped));
    }

    [Theory]
    [InlineData("N0CALL>APRS:!4903.5 N/07201.7 W>", 3.55, 1.75, 111)]
    [InlineData("N0CALL>APRS:!4903.  N/07201.75W>", 3.5, 1.5, 1109)]
    [InlineData("N0CALL>APRS:!490 .  N/0720 .  W>", 5, 5, 11_093)]
    [InlineData("N0CALL>APRS:!49  .  N/072  .  W>", 30, 30, 66_450)]
    [InlineData("N0CALL>TYPSLZ:`dYgn\"O>/", 3.5, 1.5, 1109)]
    public void Decode_AnAmbiguousPosition_IsTheMiddleOfItsBox(string line, double north, double west, double metres)
    {
        var point = Heard.Report(line).Latest;
        Assert.Equal(49 + (north / 60), point.Position.Latitude, 1e-9);
        Assert.Equal(-72 - (west / 60), point.Position.Longitude, 1e-9);
        Assert.Equal(metres, point.AccuracyMetres!.Value, metres / 100);
    }

    [Fact]
    public void Decode_AThirdPartyPacket_BelongsToTheInnerStation()
    {
        var report = Heard.Report($"GATE>APRS,WIDE2-1:}}N0CALL-9>APRS,TCPIP,GATE*:={Place}/A=-00100 Hi");
        Assert.Equal(("N0CALL-9", "N0CALL-9", "Hi"), (report.Name, report.Sender, report.Comment));
        Assert.Equal(-30.48, report.ElevationMetres!.Value, 1e-9);
        Assert.Null(report.Latest.Position.Altitude);
    }

    [Theory]
    [InlineData("000/000", null, null)]
    [InlineData(".../...", null, null)]
    [InlineData("000/036", null, 18.52)]
    [InlineData("360/000", 0, 0.0)]
    public void Decode_CourseAndSpeed_TellsUnknownFromZero(string motion, int? course, double? speed)
    {
        var report = Heard.Report($"N0CALL>APRS:!{Place}{motion}");
        Assert.Equal((course, ""), (report.CourseDegrees, report.Comment));
        Assert.Equal(speed ?? -1, report.MetresPerSecond ?? -1, 1e-9);
    }

    [Theory]
    [InlineData("Bl\u00c3\u00a5fjell", "Blåfjell")]
    [InlineData("Bl\u00e5fjell", "Blåfjell")]
    [InlineData("a\u001b[2Jb\r\nc", "a [2Jb")]
    public void Decode_AComment_BecomesOneLineOfText(string bytes, string expected) =>
        Assert.Equal(expected, Heard.Report($"N0CALL>APRS:!{Place}{bytes}").Comment);

    [Fact]
    public void Decode_EmergencyAtTheStartOfAComment_RaisesTheFlag()
    {
        Assert.True(Heard.Report($"N0CALL>APRS:!{Place}088/036!EMERGENCY!").Emergency);
        Assert.False(Heard.Report($"N0CALL>APRS:!{Place}No !EMERGENCY!").Emergency);
    }

    [Theory]
    [InlineData("")]
    [InlineData(">Net tonight")]
    [InlineData(":N0CALL-1 :Hello{1")]
    [InlineData("T#005,199,000,255,073,123,01101001")]
    [InlineData("_10090556c220s004g005t077")]
    [InlineData("!!0000009D002F")]
    [InlineData("!0000.00N\\00000.00W.")]
    public void Decode_APacketWithoutAPosition_GivesNeitherReportNorFault(string information) =>
        Assert.Equal(default, Heard.Decode($"N0CALL>APRS:{information}"));

    [Theory]
    [InlineData("no header", "header")]
    [InlineData("A>B:!4903.50N/07201", "ddmm.hhN")]
    [InlineData("A>B:!4963.50N/07201.75W>", "ddmm.hhN")]
    [InlineData("A>B:!49 3.50N/07201.75W>", "digit")]
    [InlineData("A>B:!9103.50N/07201.75W>", "out of range")]
    [InlineData("A>B:!/{{{{<*e7>7P[", "out of range")]
    [InlineData("A>B:!/5L!!<*e", "cut short")]
    [InlineData("A>B:!/5L !<*e7>7P[", "base 91")]
    [InlineData("A>B:@12z" + Place, "timestamp")]
    [InlineData("A>B:;SHORT*092345z" + Place, "object")]
    [InlineData("A>B:)AB!" + Place, "item")]
    [InlineData("A>APRS:`(_fn\"Oj/", "destination")]
    [InlineData("A>S32U6T:`(_fn", "longitude")]
    [InlineData("A>S32U6T:`(_fnOj/]x", "symbol")]
    [InlineData("A>B:}A>B:}A>B:}A>B:}A>B:!" + Place, "third-party")]
    public void Decode_AMalformedPacket_NamesTheFault(string line, string words)
    {
        var (report, fault) = Heard.Decode(line);
        Assert.Null(report);
        Assert.Contains(words, fault);
    }

    [Fact]
    public void Decode_DamagedPackets_GiveOnlyValidPoints() => Seeded.ForAll(
        Seeded.Mutations([.. PacketSamples.Written.Select(Encoding.Latin1.GetBytes)]),
        bytes => Assert.All(
            Heard.Decode(Encoding.Latin1.GetString(bytes)).Report?.Points ?? [], point => Assert.True(point.Position.IsValid)),
        count: 20_000);

    [Fact]
    public void Read_DamagedFrames_NeverGiveBothAPacketAndAFault() => Seeded.ForAll(
        Seeded.Mutations(Convert.FromHexString("82A0A4A64040E09C6086829898EEAE92888A62406303F03E4869")),
        bytes => Assert.False(Ax25Frame.Read(bytes) is (not null, not null)),
        count: 5000);

    private static DateTimeOffset Instant(string text) => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture);
}
