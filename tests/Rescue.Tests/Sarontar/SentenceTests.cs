using System.Text;
using Ng911.Location;
using Ng911.Rescue.Sarontar;

namespace Ng911.Rescue.Tests;

public class SentenceTests
{
    private const string When = "20110207 103120";
    private const string Where = "47.09600,015.47440";

    private static readonly DateTime Morning = new(2011, 2, 7, 10, 31, 20);
    private static readonly Position Graz = new(47.096, 15.4744);

    /// <summary>The layouts of ch. 4, which print "CS" for the checksum and names for the values.</summary>
    private static readonly Dictionary<string, SarontarMessage> Layouts = new()
    {
        ["MTLOG,07,192.000.002.001,Bergrettung 7"] = new TeamLogin(7, "192.000.002.001", "Bergrettung 7"),
        ["EZLOG,98,192.0.2.1,Einsatzzentrale"] = new CentreLogin("192.0.2.1"),
        [$"MTPOS,90,{When},-03.50000,-070.25000,0012.0,359,2"] =
            new TeamPosition(90, Morning, new Position(-3.5, -70.25), 12, 359, FixQuality.DifferentialGps),
        [$"MTPOS,16,{When},00.00000,000.00000,0000.0,000,0"] = new TeamPosition(16, Morning, null, 0, 0, FixQuality.Invalid),
        [$"MTSTA,16,{When},{Where},04,Rucksack, grün"] = new TeamStatus(16, Morning, Graz, StatusCode.Find, "Rucksack, grün"),
        [$"MTSTA,16,{When},{Where},00"] = new TeamStatus(16, Morning, Graz, StatusCode.CallForHelp),
        [$"MTSTA,16,{When},{Where},99,OnOk"] = new TeamLogout(16, Morning, Graz),
        ["MTPHO,16,hut.jpg,002,001,a,*\r\n"] = new PhotoPart(16, "hut.jpg", 2, 1, "a,*\r\n"u8.ToArray()),
        [$"EZTXT,00,{When},Hello MT"] = new CentreText(CentreMessage.AllTeams, Morning, "Hello MT"),
        [$"EZPOI,16,007,{When},{Where},00,Treffpunkt"] = new PointOfInterest(16, 7, Morning, Graz, 0, "Treffpunkt"),
        [$"EZSCT,16,012,{When},2,2,{Where},{Where}"] = new SectorPart(16, 12, Morning, 2, 2, [Graz, Graz]),
        [$"EZSTA,98,{When},99,OnOk"] = new CentreLogout(Morning),
    };

    public static TheoryData<string> Bodies => [.. Layouts.Keys];

    [Fact]
    public void Read_TheTwoSentencesPrintedInFull_ParseAndAreWrittenAlike()
    {
        Check(
            "$MTPOS,16,20110207 103120,47.09600,015.47440,0434.6,000,1*79\r\n",
            new TeamPosition(16, Morning, Graz, 434.6, 0, FixQuality.Gps));
        Check(
            "$EZPOI,16,100,20110207 110446,47.06985,015.46706,99,testing*32\r\n",
            new PointOfInterest(16, 100, new DateTime(2011, 2, 7, 11, 4, 46), new Position(47.06985, 15.46706), 99, "testing"));
    }

    [Theory]
    [MemberData(nameof(Bodies))]
    public void Read_EachLayoutOfTheThesis_ParsesAndIsWrittenAlike(string body) => Check(Sealed(body), Layouts[body]);

    [Theory]
    [InlineData("Später, über Öd", "Später, über Öd")]
    [InlineData("a*00\r\n$EZSTA,98", "a×00  ¤EZSTA,98")]
    [InlineData("山\0", "? ")]
    public void Write_AwkwardText_StaysOneSentence(string text, string expected)
    {
        var sentence = Assert.Single(new SentenceSplitter().Add(SentenceWriter.Write(new CentreText(1, Morning, text))[0]));
        Assert.Equal(new CentreText(1, Morning, expected), SentenceReader.Read(sentence).Message);
    }

    [Theory]
    [InlineData("gr\u00c3\u00bcn", "grün")]
    [InlineData("2*3, $5", "2*3, $5")]
    public void Read_ATerminalsText_Survives(string bytes, string expected) =>
        Assert.Equal(expected, Assert.IsType<TeamStatus>(Read(Sealed($"MTSTA,16,{When},{Where},06,{bytes}")).Message).Remark);

    [Fact]
    public void Read_APhotoNameWithAPath_CannotLeaveAFolder() =>
        Assert.Equal("_.._etc_x", Assert.IsType<PhotoPart>(Read(Sealed("MTPHO,16,../..\\etc/x,001,000,a")).Message).Name);

    [Theory]
    [InlineData("GPGGA,1", "no known type")]
    [InlineData("MTLOG,91,1.2.3.4,", "ID")]
    [InlineData($"MTSTA,16,20110230 103120,{Where},00", "time")]
    [InlineData($"MTSTA,16,{When},91.00000,015.47440,00", "LAT")]
    [InlineData($"MTSTA,16,{When},47.09600,NaN,00", "LON")]
    [InlineData($"MTSTA,16,{When},{Where}", "CODE")]
    [InlineData($"MTPOS,16,{When},{Where},0434.6,000,1,1", "too many")]
    [InlineData("MTPHO,16,a.jpg,002,002,x", "AMG")]
    [InlineData($"EZSCT,16,012,{When},2,3,{Where}", "NRMSG")]
    [InlineData($"EZSCT,16,012,{When},1,1,{Where},47.1", "LON")]
    public void Read_ABadField_NamesIt(string body, string words) => Assert.Contains(words, Read(Sealed(body)).Fault);

    [Fact]
    public void Read_AWrongChecksum_NamesTheRightOne() =>
        Assert.Equal(new(null, "The checksum is 78 and should be 79"), Read($"$MTPOS,16,{When},{Where},0434.6,000,1*78"));

    [Fact]
    public void Read_DamagedBodiesWithGoodChecksums_GiveAMessageOrAFault() => Seeded.ForAll(
        Seeded.Mutations([.. Layouts.Keys.Select(Encoding.Latin1.GetBytes)]),
        body => Assert.True(SentenceReader.Read(Envelope.Seal(body)) is (null, not null) or (not null, null)),
        count: 20_000);

    [Fact]
    public void FaultOf_WhatTheProtocolCannotCarry_SaysWhy()
    {
        Assert.Contains("longer", SentenceWriter.FaultOf(new CentreText(1, Morning, new string('x', 2048))));
        Assert.Contains("IDPOI", SentenceWriter.FaultOf(new PointOfInterest(1, 1000, Morning, Graz, 0, "")));
        Assert.Contains("3 to 54", SentenceWriter.FaultOf(new Sector(1, 1, Morning, [.. Enumerable.Repeat(Graz, 55)])));
        Assert.Contains("bytes", SentenceWriter.FaultOf(new Photo(1, "a.jpg", new byte[2_000_000])));
        Assert.Throws<ArgumentException>(() => SentenceWriter.Write(new CentreText(91, Morning, "Hi")));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void ToInstant_InTheHourThatAutumnRepeats_TakesTheReadingNearerToReceipt(int hour)
    {
        var vienna = TimeZoneInfo.FindSystemTimeZoneById("Europe/Vienna");
        var instant = new DateTimeOffset(2025, 10, 26, hour, 30, 0, TimeSpan.Zero);
        Assert.Equal(new DateTime(2025, 10, 26, 2, 30, 0), WallClock.Of(instant, vienna));
        Assert.Equal(instant, WallClock.ToInstant(WallClock.Of(instant, vienna), vienna, instant.AddMinutes(5)));
    }

    private static void Check(string sentence, SarontarMessage expected)
    {
        // Two records hold lists, which they compare by reference, so what was read is also compared as written.
        var read = Read(sentence).Message!;
        Assert.True(expected is PhotoPart or SectorPart || expected == read, $"{read}");
        Assert.Equal(Encoding.Latin1.GetBytes(sentence), Assert.Single(SentenceWriter.Write(expected)));
        Assert.Equal(Encoding.Latin1.GetBytes(sentence), Assert.Single(SentenceWriter.Write(read)));
    }

    private static MessageResult Read(string sentence) => SentenceReader.Read(Encoding.Latin1.GetBytes(sentence));

    private static string Sealed(string body) => $"${body}*{body.Aggregate(0, (sum, letter) => sum ^ letter):X2}\r\n";
}
