using System.Text;
using CsCheck;
using Ng911.SmsGateway.Smpp;
using Ng911.SmsGateway.Sms;

namespace Ng911.SmsGateway.Tests;

public class ShortMessageTests
{
    private static readonly SmeAddress Phone = new(1, 1, "12125550142");

    [Theory]
    [InlineData(0x00, "000102051b651b3c7f", "@£$é€[à")]
    [InlineData(0x01, "615f40", "a_@")]
    [InlineData(0x03, "53e36f", "São")]
    [InlineData(0x08, "00e9d83ddd25", "é🔥")]
    [InlineData(0x18, "00e9", "é")]
    [InlineData(0xF1, "0005", "@é")]
    [InlineData(0x04, "415193d98bed00", "A\"ML=1;")]
    public void Decode_EachCoding_GivesTheText(byte coding, string content, string text) =>
        Assert.Equal(text, DataCoding.Decode(coding, Convert.FromHexString(content)));

    [Theory]
    [InlineData("a", 160, 1)]
    [InlineData("a", 161, 2)]
    [InlineData("a", 307, 3)]
    [InlineData("€", 80, 1)]
    [InlineData("€", 153, 3)]
    [InlineData("ç", 70, 1)]
    [InlineData("ç", 71, 2)]
    [InlineData("🔥", 67, 3)]
    public void Of_ATextAtALimit_TakesTheFewestParts(string letter, int count, int parts) =>
        Assert.Equal(parts, UserData.Of(string.Concat(Enumerable.Repeat(letter, count)), Alphabet.Gsm, 1).Count);

    [Fact]
    public void Submission_OfAnyText_ReadsBackWithEachPartWholeByItself() => Seeded.ForAll(
        Gen.OneOf(Gen.OneOfConst("a", "é", "€", "@").Array[1, 400], Gen.OneOfConst("a", "ç", "🔥").Array[1, 400]),
        letters =>
        {
            var parts = UserData.Of(string.Concat(letters), Alphabet.Gsm, 7).Select(part => Read(Body(part))!.Data).ToList();
            var pieces = parts.Select(part => DataCoding.Decode(part.Coding, part.Content));
            Assert.Equal(string.Concat(letters), string.Concat(pieces));
            Assert.All(parts, (part, index) => Assert.Equal(PartOf.IfValid(7, parts.Count, index + 1), part.Part));
        });

    [Theory]
    [InlineData("0b05040b8423f00003090302", 9)]
    [InlineData("06080401020302", 258)]
    [InlineData("050003090300", null)]
    [InlineData("050003090304", null)]
    public void WithHeader_AConcatenationElement_IsReadIfItIsInRange(string header, int? reference)
    {
        var data = UserData.WithHeader(0, Convert.FromHexString(header + "6869"));
        Assert.Equal((reference, "hi"), (data.Part?.Reference, Encoding.ASCII.GetString(data.Content)));
    }

    [Fact]
    public void Read_ATextThatLooksLikeAReceipt_IsAText() =>
        Assert.Null(Read(Body(new UserData(0, "id:1 sub:001 stat:UNDELIV"u8.ToArray())))!.Receipt);

    [Fact]
    public void Read_ADamagedBody_NeverThrows() => Seeded.ForAll(
        Seeded.Mutations([.. Body(new UserData(8, [0, 65], new PartOf(1, 2, 1))), 0x04, 0x24, 0, 2, 0, 66]),
        body => _ = Read(body) is { Data: var data } ? DataCoding.Decode(data.Coding, data.Content) : null,
        count: 3000);

    private static byte[] Body(UserData data) => new ShortMessage(Phone, Phone, data).ToSubmission(wantsReceipt: false);

    private static ShortMessage? Read(byte[] body) => ShortMessage.Read(new Pdu(Command.DeliverSm, Status.Ok, 1, body));
}
