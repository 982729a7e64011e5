using CsCheck;
using Ng911.Rescue.Beacons;
using Ng911.Rescue.Beacons.Messages;

namespace Ng911.Rescue.Tests.Beacons;

public class ErrorCorrectionTests
{
    private static readonly string Sent = Burst.Located(0b0111, 43.16, -77.61).Hex;
    private static readonly BeaconMessage Intact = BeaconMessage.Parse(Sent);

    [Fact]
    public void Decode_UpToThreeAndTwoErrors_CorrectsAndCountsThem() => Seeded.ForAll(
        Gen.Select(Gen.Int[2, 15], Gen.Int[25, 106].ArrayUnique[0, 3], Gen.Int[107, 144].ArrayUnique[0, 2]),
        drawn =>
        {
            var (code, first, second) = drawn;
            var hex = Burst.Located(code, -33.87, 151.21).Hex;
            var (sent, received) = (BeaconMessage.Parse(hex), BeaconMessage.Parse(Burst.Flip(hex, [.. first, .. second])));

            Assert.Equal((sent.HexId, sent.Encoded), (received.HexId, received.Encoded));
            Assert.Equal(sent.Details, received.Details);
            Assert.Equal((first.Length, second.Length), (received.FirstField.CorrectedBits, received.SecondField.CorrectedBits));
        });

    [Fact]
    public void Decode_FourErrorsInTheFirstField_AlwaysWarnsAndNearlyAlwaysWithholdsThePosition()
    {
        var messages = Seeded.Draw(Gen.Int[25, 106].ArrayUnique[4], 200)
            .Select(bits => BeaconMessage.Parse(Burst.Flip(Sent, bits)))
            .ToList();

        Assert.All(messages, message => Assert.NotEmpty(message.Warnings));
        Assert.InRange(messages.Count(message => message is { IsReliable: false, Encoded: null }), 180, 200);
    }

    [Fact]
    public void Decode_ThreeErrorsInTheSecondField_AlwaysWarnsAndMostlyGivesTheCoarsePosition()
    {
        var coarse = new EncodedPosition(43.25, -77.5, PositionQuality.Coarse, 900);
        var messages = Seeded.Draw(Gen.Int[107, 144].ArrayUnique[3], 200)
            .Select(bits => BeaconMessage.Parse(Burst.Flip(Sent, bits)))
            .ToList();

        Assert.All(messages, message => Assert.Equal((Intact.HexId, true), (message.HexId, message.Warnings.Count > 0)));
        Assert.InRange(messages.Count(message => message.Encoded == coarse), 160, 200);
    }

    [Theory]
    [InlineData("")]
    [InlineData("FFFFFFFF")]
    [InlineData("00000000")]
    public void Decode_SecondFieldMissingOrPadded_GivesTheCoarsePosition(string padding)
    {
        var message = BeaconMessage.Parse(Sent[..22] + padding);

        Assert.Equal((FieldState.Absent, PositionQuality.Coarse), (message.SecondField.State, message.Encoded!.Quality));
    }

    [Fact]
    public void Decode_FirstCodeLeftAsZeros_GivesTheIdentityUnchecked()
    {
        var bits = Convert.FromHexString(Sent);
        var ones = Enumerable.Range(86, 21).Where(bit => (bits[(bit - 25) / 8] & (0x80 >> ((bit - 25) % 8))) != 0);

        var message = BeaconMessage.Parse(Burst.Flip(Sent, [.. ones]));

        Assert.Equal((Intact.HexId, FieldState.Unchecked), (message.HexId, message.FirstField.State));
        Assert.Single(message.Warnings);
    }
}
