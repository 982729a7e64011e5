using System.Text;
using System.Text.Json;
using CsCheck;
using Ng911.Platform;
using Ng911.Rescue.Beacons;

namespace Ng911.Rescue.Tests.Beacons;

public class BeaconMessageTests
{
    // The worked example of C/S T.001 Annex B.
    private const string AnnexB = "56E6804002202009655250";

    [Theory]
    [InlineData(AnnexB, false)]
    [InlineData(AnnexB + "00000000", false)]
    [InlineData("FFFE2F" + AnnexB, false)]
    [InlineData("FFFED0" + AnnexB, true)]
    [InlineData("7FFED1" + AnnexB + "FFFFFFFF", true)]
    [InlineData("000000" + AnnexB, false)]
    [InlineData("D0" + AnnexB, true)]
    [InlineData(" 0x56e6 8040 0220 2009 6552 50\r\n", false)]
    [InlineData("0x56, 0xE6, 0x80, 0x40, 0x02, 0x20, 0x20, 0x09, 0x65, 0x52, 0x50", false)]
    [InlineData("ADCD0-08004-40401", false)]
    public void Decode_AnyWayOfWritingIt_GivesOneIdentity(string hex, bool isSelfTest)
    {
        var message = BeaconMessage.Parse(hex);

        Assert.Equal(("ADCD00800440401", 366, "Serial user"), (message.HexId, message.CountryCode, message.Protocol));
        Assert.Equal((isSelfTest, isSelfTest, null), (message.IsSelfTest, message.IsTest, message.Encoded));
        Assert.Empty(message.Warnings);
    }

    [Theory]
    [InlineData("", "0 hex digits")]
    [InlineData("ADCD0080044040", "14 hex digits")]
    [InlineData("ADCD0O800440401", "\"O\"")]
    [InlineData(AnnexB + "000000", "begins FFFE2F")]
    [InlineData("000000000000000000000000000000", "padding")]
    [InlineData("ADD4BF99A5C500000000000", "second-generation")]
    [InlineData("ADD4BF99A5C5000", "second-generation")]
    [InlineData("0123456789ABCDEF0123456789ABCDEF0123456789ABCDEF0123456789ABCDE", "second-generation")]
    public void Decode_NotAMessage_NamesTheFault(string hex, string fault)
    {
        Assert.Contains(fault, BeaconMessage.Decode(hex).Fault, StringComparison.Ordinal);
        Assert.Throws<InputException>(() => BeaconMessage.Parse(hex));
    }

    [Fact]
    public void Decode_EveryLocationProtocolAnywhere_GivesThePositionAndOneId() => Seeded.ForAll(
        Gen.Select(Gen.Int[2, 15], Gen.Int[-81_000, 81_000], Gen.Int[-162_000, 162_000]),
        drawn =>
        {
            var (code, latitude, longitude) = (drawn.Item1, drawn.Item2 / 900.0, drawn.Item3 / 900.0);
            var (message, noFix) = (Decode(Burst.Located(code, latitude, longitude)), Decode(Burst.Location(code)));

            Assert.Equal(PositionQuality.Full, message.Encoded!.Quality);
            Assert.Equal(latitude, message.Encoded.Latitude, 1e-9);
            Assert.Equal(longitude, message.Encoded.Longitude, 1e-9);
            Assert.Equal((message.HexId, null), (noFix.HexId, noFix.Encoded));
            Assert.Equal(message.Protocol, BeaconMessage.Parse(message.HexId).Protocol);
        });

    [Theory]
    [InlineData(0b001, true)]
    [InlineData(0b010, true)]
    [InlineData(0b011, true)]
    [InlineData(0b110, true)]
    [InlineData(0b111, true)]
    [InlineData(0b000, false)]
    [InlineData(0b100, false)]
    public void Decode_LongUserMessage_HasAPositionUnlessOrbitographyOrNational(int code, bool hasPosition) => Assert.Equal(
        hasPosition ? new EncodedPosition(-43.2, -77.6, PositionQuality.Full, 240) : null,
        Decode(Burst.User(code).Put(108, "1 0101011 0011 1 01001101 1001")).Encoded);

    [Theory]
    [InlineData(0b1011, 110, "0", 43.1)]
    [InlineData(0b1001, 113, "00", 43.0)]
    [InlineData(0b0111, 113, "1 00000 1111 1 00000 1111", 43.0)]
    public void Decode_NoOffsetsSent_GivesTheCoarsePosition(int code, int bit, string bits, double latitude)
    {
        var position = Decode(Burst.Located(code, 43.11, -77.6).Put(bit, bits)).Encoded!;

        Assert.Equal((PositionQuality.Coarse, latitude), (position.Quality, position.Latitude));
    }

    [Fact]
    public void Decode_LongitudeBeyond180_IsShownButNotUsed()
    {
        var message = Decode(Burst.Located(0b0111, 10, 200));

        Assert.Equal(new EncodedPosition(10, 200, PositionQuality.OutOfRange, 4), message.Encoded);
        Assert.Null(message.Position);
        Assert.Single(message.Warnings);
    }

    [Theory]
    [InlineData(0b1101, 41, "01 1111 00011110001001000000", "MMSI", "366123456")]
    [InlineData(0b1101, 41, "10 0011110010", "Type approval", "3242")]
    [InlineData(0b1100, 41, "00011110001001000000 0000", "MMSI", "366123456")]
    [InlineData(0b1001, 41, "00 101000111001011001010111", "Aircraft address", "A39657")]
    [InlineData(0b1001, 41, "01 11000 10110 01010", "Aircraft operator", "AFR")]
    [InlineData(0b1001, 109, "0100", "Altitude", "1600 to 2200 m")]
    [InlineData(0b1001, 113, "00 000 10001 01001 01010", "Operator designator", "ZLR")]
    [InlineData(0b1001, 43, "111111111111111111111111", "Purpose", "test or calibration, not distress")]
    public void Fields_OfEachProtocol_AreLabelled(int code, int bit, string bits, string label, string value) =>
        Assert.Contains(new BeaconField(label, value), Decode(Burst.Location(code).Put(bit, bits)).Fields);

    [Theory]
    [InlineData(0b010, "sinking")]
    [InlineData(0b001, "medical help needed, disabled")]
    public void Fields_EmergencyCode_DependsOnTheKindOfBeacon(int code, string nature) => Assert.Contains(
        new BeaconField("Nature of distress", nature), Decode(Burst.User(code).Put(25, "0").Put(107, "110110")).Fields);

    [Fact]
    public void Decode_AnyText_GivesAFaultOrAReportThatParses() => Seeded.ForAll(
        Gen.OneOf(
            Gen.Byte.Array[15].Select(bytes => Convert.ToHexString(bytes)),
            Gen.Select(Gen.Int[0, 63], Gen.Int[0, int.MaxValue], Gen.Int[0, 67_108_863], (kind, identity, rest) =>
                Burst.User(0).Put(25, 2, kind / 16).Put(37, 4, kind % 16).Put(41, 31, identity).Put(107, 26, rest).Hex),
            Seeded.Mutations(Encoding.ASCII.GetBytes(AnnexB)).Select(bytes => Encoding.Latin1.GetString(bytes))),
        text =>
        {
            var (message, fault) = BeaconMessage.Decode(text);

            Assert.NotEqual(message is null, fault is null);
            if (message is not null)
            {
                Assert.Equal(message.HexId, JsonElement.Parse(BeaconReport.Json(message)).GetProperty("hexId").GetString());
                Assert.Contains(message.HexId, BeaconReport.Text(message), StringComparison.Ordinal);
            }
        },
        count: 1000);

    private static BeaconMessage Decode(Burst burst) => BeaconMessage.Parse(burst.Hex);
}
