using System.IO.Compression;
using System.Text;
using Ng911.Sip;

namespace Ng911.Emergency.Tests;

public class TextMessageTests
{
    [Theory]
    [InlineData("text/plain;charset=koi8-r", "f0cfd6c1d2", "Пожар")]
    [InlineData("text/plain;charset=\"Shift_JIS\"", "89ce8e96", "火事")]
    [InlineData("text/plain;charset=windows-1252", "358092", "5€’")]
    [InlineData("text/plain;charset=iso-8859-1", "636166c3a9", "café")]
    [InlineData("text/plain;charset=x-unheard-of", "636166c3a9", "café")]
    [InlineData("text/plain", "fffe68006900", "hi")]
    [InlineData("text/plain;charset=utf-16", "00680069", "hi")]
    [InlineData("text/plain;charset=x-odd", "636166e9", "café\n[Some letters may be wrong: the character set is unknown.]")]
    public void TextIn_AnyCharset_GivesTheWordsOrSaysThatItMayNot(string type, string content, string text) =>
        Assert.Equal(text, TextMessage.TextIn([new BodyPart(type, Convert.FromHexString(content))]));

    [Theory]
    [InlineData("Content-Transfer-Encoding: quoted-printable", "caf=C3=A9 on=\r\n fire", "café on fire")]
    [InlineData("Content-Transfer-Encoding: base64", "aGVscA==", "help")]
    [InlineData("Content-Transfer-Encoding: base64", "help, not encoded!", "help, not encoded!")]
    [InlineData("Content-Encoding: gzip", "damaged", "[A text came in an encoding that cannot be read. Ask for it again.]")]
    public void TextIn_AnEncodedPart_GivesTheWords(string header, string content, string text) =>
        Assert.Equal(text, TextMessage.TextIn([BodyPart.Read(Encoding.ASCII.GetBytes($"{header}\r\n\r\n{content}"))]));

    [Fact]
    public void TextIn_ACompressedPart_GivesTheWords()
    {
        using var entity = new MemoryStream();
        entity.Write("Content-Encoding: gzip\r\n\r\n"u8);
        using (var gzip = new GZipStream(entity, CompressionMode.Compress, leaveOpen: true))
        {
            gzip.Write("help"u8);
        }

        Assert.Equal("help", TextMessage.TextIn([BodyPart.Read(entity.ToArray())]));
    }

    [Theory]
    [InlineData("<head><title>Chat</title></head><p>Fire &amp; <b>smoke</b></p>", "Fire & smoke")]
    [InlineData("<p>Third floor</p>", "Fire & smoke\n<p>Third floor</p>")]
    public void TextIn_HtmlBesidePlainText_IsKeptOnlyIfItSaysMore(string html, string text) => Assert.Equal(
        text, TextMessage.TextIn([TextMessage.BodyOf("Fire & smoke"), new BodyPart("text/html", Encoding.UTF8.GetBytes(html))]));

    [Theory]
    [InlineData("From: <im:a@example.org>\r\n\r\nHelp: he has a knife")]
    [InlineData("From: <im:a@example.org>\r\n\r\n\r\nHelp: he has a knife")]
    [InlineData("Help: he has a knife")]
    public void TextIn_CpimWithoutItsHeaders_LosesNoWords(string cpim) =>
        Assert.Equal("Help: he has a knife", TextMessage.TextIn([new BodyPart("message/cpim", Encoding.UTF8.GetBytes(cpim))]));
}
