using System.Text;
using CsCheck;

namespace Ng911.Sip.Tests;

public class MessageBodiesTests
{
    private static readonly BodyPart Extra = new("application/pidf+xml", "<p/>"u8.ToArray(), "added@example.com");

    [Theory]
    [InlineData(
        "multipart/mixed;boundary=b", "--b\r\nContent-Type: a/x\r\n\r\none\r\n--b\r\nContent-Type: a/y\r\n\r\ntwo\r\n--b--\r\n")]
    [InlineData(
        "Multipart/Mixed ; BOUNDARY=\"a=b 1;\"",
        "--a=b 1;\r\ncontent-type:A/X\r\n\r\none\r\n--a=b 1;\r\nc:a/y;q=1\r\n\r\ntwo\r\n--a=b 1;--")]
    [InlineData(
        "multipart/mixed;boundary=b",
        "preamble\n--b \t\nContent-Type: a/x\n\none\n--b\nContent-Type: a/y\n\ntwo\n--b--\nepilogue")]
    [InlineData("multipart/mixed;boundary=b", "--b\r\nContent-Type: a/x\r\n\r\none\r\n--b\r\nContent-Type: a/y\r\n\r\ntwo")]
    [InlineData(
        "multipart/mixed",
        "--b\r\nContent-Type: a/x\r\n\r\none\r\n"
        + "--b\r\nContent-Type: a/y\r\nContent-Transfer-Encoding: base64\r\n\r\ndH\r\ndv\r\n--b--")]
    [InlineData(
        "multipart/mixed;boundary=b",
        "--b\r\nContent-Type: multipart/related;boundary=b2\r\n\r\n--b2\r\nContent-Type: a/x\r\n\r\none\r\n"
        + "--b2--\r\n--b\r\nContent-Type: a/y\r\n\r\ntwo\r\n--b--")]
    public void Parts_BodiesAsEquipmentWritesThem_AreFoundAlsoAfterAnotherIsAttached(string type, string body)
    {
        var request = With(type, Encoding.ASCII.GetBytes(body));
        Assert.Equal(["a/x one", "a/y two"], Summary(request));

        request.Attach(Extra);

        Assert.Equal(["a/x one", "a/y two", "application/pidf+xml <p/>"], Summary(SipParser.Parse(request.ToBytes()).Message!));
    }

    [Fact]
    public void Attach_ToAPlainBody_MovesItsHeadersIntoItsPart()
    {
        var request = With("application/isup;version=ansi00", [0, 13, 10, 255]);
        request.Headers.Add("Content-Disposition", "signal;handling=optional");

        request.Attach(Extra);

        var isup = request.Parts()[0];
        Assert.Equal([0, 13, 10, 255], isup.Content.ToArray());
        Assert.Equal(
            ("application/isup;version=ansi00", "signal;handling=optional"),
            (isup.Headers["Content-Type"], isup.Headers["Content-Disposition"]));
        Assert.False(request.Headers.Has("Content-Disposition"));
    }

    [Fact]
    public void Attach_ToABodyWithACompactType_SpellsItOutInThePart()
    {
        var request = SipParserTests.Request(SipParserTests.Invite.Replace("Call-ID: c", "Call-ID: c\r\nc: application/sdp"));

        request.Attach(Extra);

        Assert.Contains("\r\nContent-Type: application/sdp\r\n\r\nbody\r\n", Encoding.ASCII.GetString(request.Body.Span));
    }

    [Theory]
    [InlineData("cid:+1@example.com", true)]
    [InlineData("CID:%2B1@example.com", true)]
    [InlineData("cid:1@example.com", false)]
    public void IsNamedBy_ACidUrl_MatchesEscapedOrNot(string url, bool matches) =>
        Assert.Equal(matches, new BodyPart("a/b", default, "+1@example.com").IsNamedBy(AbsoluteUri.Parse(url)));

    [Fact]
    public void Attach_AnyBinaryParts_ComeBackByteForByte()
    {
        var content = Gen.OneOf(Gen.Byte, Gen.OneOfConst("\r\n-"u8.ToArray())).Array[1, 60];
        Seeded.ForAll(content.Array[1, 5], contents =>
        {
            var request = With("a/b", []);
            foreach (var bytes in contents)
            {
                request.Attach(new BodyPart("application/octet-stream", bytes));
            }

            Assert.Equal(contents, SipParser.Parse(request.ToBytes()).Message!.Parts().Select(part => part.Content.ToArray()));
        });
    }

    [Fact]
    public void Attach_ToAMutatedBody_NeverThrowsAndAlwaysArrives()
    {
        var nested = Encoding.ASCII.GetBytes(
            "--b\r\nContent-Type: multipart/mixed;boundary=\"c\"\r\n\r\n--c\r\n\r\nx\r\n--c--\r\n"
            + "--b\r\nContent-ID: <i>\r\n\r\ny\r\n--b--\r\n");
        Seeded.ForAll(Seeded.Mutations(nested), count: 10_000, property: body =>
        {
            var request = With("multipart/mixed;boundary=b", body);

            request.Attach(Extra);

            Assert.Equal("application/pidf+xml <p/>", Summary(request)[^1]);
        });
    }

    [Fact]
    public void Parts_NestedWithoutEnd_StopsDescending()
    {
        var body = string.Concat(Enumerable.Range(0, 5000)
            .Select(depth => $"--{depth}\r\nContent-Type: multipart/mixed;boundary={depth + 1}\r\n\r\n"));

        var request = With("multipart/mixed;boundary=0", Encoding.ASCII.GetBytes(body));
        Assert.Equal("multipart/mixed", Assert.Single(request.Parts()).MediaType);
    }

    private static List<string> Summary(SipMessage message) =>
        [.. message.Parts().Select(part => $"{part.MediaType} {part.ReadText()}")];

    private static SipRequest With(string type, byte[] body)
    {
        var request = SipParserTests.Request(SipParserTests.Invite);
        request.Headers.Add("Content-Type", type);
        request.Body = body;
        return request;
    }
}
