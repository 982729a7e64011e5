using System.Text;
using CsCheck;
using Ng911.SmsGateway.Sms;
using Ng911.SmsGateway.Webhook;

namespace Ng911.SmsGateway.Tests;

public class CodingTests
{
    [Theory]
    [InlineData("03240102", "1b41796572201b69626120731b756c6f", "Áyer íba súlo")]
    [InlineData("03240101", "79616e671b696e201b5369 1b73 6c69", "yangın Şişli")]
    [InlineData("03250101", "79616e67076e201c691d6c69", "yangın Şişli")]
    [InlineData("03250103", "696e63046e64696f20656d20537b6f", "incêndio em São")]
    [InlineData("03240103", "6e1b7b6f201b61", "não Â")]
    [InlineData("03250106", "422b2b201553 00", "मदद कुँ")]
    [InlineData("06250106240106", "0417201b1d1b19", "आग १।")]
    [InlineData("03250104", "0417532f", "আগুন")]
    [InlineData("03250105", "0417", "આગ")]
    [InlineData("03250107", "40590115 51", "ಬೇಂಕಿ")]
    [InlineData("03250108", "2752", "തീ")]
    [InlineData("03250109", "2f510400", "ନିଆଁ")]
    [InlineData("0325010a", "037c17", "ਅੱਗ")]
    [InlineData("0325010b", "2752", "தீ")]
    [InlineData("0325010c", "420122", "మంట")]
    [InlineData("0625010d24010d", "4e1a1a1b33", "مدد؟")]
    [InlineData("03250102", "00051b65", "@é€")]
    [InlineData("032401ee", "1b651b61", "€a")]
    public void Text_UnderANationalTable_ReadsInItsLanguage(string header, string septets, string text) =>
        Assert.Equal(text, UserData.WithHeader(0, Convert.FromHexString(header + septets.Replace(" ", ""))).Text);

    [Theory]
    [InlineData(0x00)]
    [InlineData(0x01)]
    [InlineData(0x03)]
    [InlineData(0x04)]
    [InlineData(0x06)]
    [InlineData(0x08)]
    [InlineData(0xF1)]
    public void Utf8_UnderAnyCoding_IsReadAsUtf8(byte coding) => Assert.All(
        ["Mi papá no respira", "Пожар в доме", "火事です 🔥", "ayúdame", "Fumée!"],
        text => Assert.Equal(text, DataCoding.Decode(coding, Encoding.UTF8.GetBytes(text))));

    [Theory]
    [InlineData("救命")]
    [InlineData("我家着火了请快来")]
    [InlineData("たすけてください")]
    [InlineData("かじです")]
    [InlineData("살려주세요")]
    [InlineData("Пожар")]
    [InlineData("ਮਦਦਕਰੋਜੀ")]
    [InlineData("help")]
    [InlineData("🔥")]
    public void Ucs2_ThatIsWhatItSays_IsLeftAlone(string text) =>
        Assert.Equal(text, DataCoding.Decode(DataCoding.Ucs2, Encoding.BigEndianUnicode.GetBytes(text)));

    [Fact]
    public void Ucs2_OfAnyChineseCharacters_IsShownAsSent() => Seeded.ForAll(
        Gen.String[Gen.Char['\u4E00', '\u9FFF'], 1, 12],
        text => Assert.StartsWith(text, DataCoding.Decode(DataCoding.Ucs2, Encoding.BigEndianUnicode.GetBytes(text))),
        count: 3000);

    [Fact]
    public void Ucs2_TooShortToTellFromAscii_IsGivenBothWays() =>
        Assert.Equal("晩牥 [or, read as UTF-8: fire]", DataCoding.Decode(DataCoding.Ucs2, "fire"u8.ToArray()));

    [Theory]
    [InlineData("text=%CF%EE%E6%E0%F0&charset=windows-1251", "Пожар")]
    [InlineData("text=caf%E9&charset=nonsense", "café")]
    [InlineData("text=caf%C3%A9&charset=ISO-8859-1", "café")]
    [InlineData("text=%E6%99%A9%E7%89%A5", "晩牥")]
    [InlineData("text=yang%C3%ACn&charset=UTF-8&udh=%03%25%01%01", "yangın")]
    public void Form_WithACharsetOrAHeader_GivesTheText(string form, string text) =>
        Assert.Equal(text, Form.Read(Encoding.ASCII.GetBytes(form)).Message!.Text);
}
