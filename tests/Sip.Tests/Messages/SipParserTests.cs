using System.Text;
using CsCheck;

namespace Ng911.Sip.Tests;

public class SipParserTests
{
    internal const string Invite = "INVITE urn:service:sos SIP/2.0\r\nVia: SIP/2.0/UDP 192.0.2.1:5062;branch=z9hG4bK1\r\n"
        + "From: \"Ann\" <sip:ann@example.com>;tag=1\r\nTo: <urn:service:sos>\r\nCall-ID: c\r\nCSeq: 7 INVITE\r\n"
        + "Content-Length: 4\r\n\r\nbody";

    internal static SipRequest Request(string text)
    {
        var result = SipParser.Parse(Encoding.Latin1.GetBytes(text));
        Assert.Null(result.Fault);
        return Assert.IsType<SipRequest>(result.Message);
    }

    [Fact]
    public void Parse_CompactFoldedAndRepeatedHeaders_ReadAsTheirLongForms()
    {
        var request = Request("OPTIONS sip:a@[2001:db8::1]:5070 SIP/2.0\r\n"
            + "v : SIP / 2.0 / UDP [2001:db8::2]:5062 ; branch = z9hG4bKa ,\r\n"
            + " SIP/2.0/TCP b.example\r\nVIA: SIP/2.0/UDP c.example\r\n"
            + "f:sip:x@y;tag=9\r\nt:\r\n\t<tel:+1-202-555-0123>\r\ni: id\r\n"
            + "cseq: 0009\r\n OPTIONS\r\nl: 0\r\n\r\n");

        Assert.Equal(("[2001:db8::2]", 5062, "z9hG4bKa"), (request.TopVia!.Host, request.TopVia.Port, request.TopVia.Branch));
        Assert.Equal(3, request.Headers.Values("Via").Count());
        Assert.Equal(("9", "id", new CSeq(9, "OPTIONS")), (request.From.Tag, request.CallId, request.CSeq));
        Assert.Equal("+1-202-555-0123", Assert.IsType<TelUri>(request.To.Uri).Number);
        Assert.Equal("2001:db8::1", Assert.IsType<SipUri>(request.Uri).Address!.ToString());
    }

    [Theory]
    [InlineData("urn:service:sos", "urn:service:sos", null, null)]
    [InlineData("urn:service:sos;tag=t", "urn:service:sos", null, "t")]
    [InlineData("Smith & Sons <sip:1@a>;tag=t", "sip:1@a", "Smith & Sons", "t")]
    [InlineData("Smith, John <sip:1@a>", "sip:1@a", "Smith, John", null)]
    [InlineData("\"a <b> \\\"c\\\";d\"<sip:1@a;user=phone>;tag=t", "sip:1@a;user=phone", "a <b> \"c\";d", "t")]
    [InlineData("\"Unclosed <sip:1@a>;tag=t", "sip:1@a", "\"Unclosed", "t")]
    [InlineData("<sip:ann@a.example@pbx>;tag=t", "sip:ann@a.example@pbx", null, "t")]
    [InlineData("sip:ann@2001:db8::1;tag=t", "sip:ann@2001:db8::1", null, "t")]
    [InlineData("Anonymous <sip:@>", "sip:@", "Anonymous", null)]
    [InlineData("<unknown> <sip:1@a>", "sip:1@a", "<unknown>", null)]
    [InlineData("\"M\u00fcller\" < sips:1@a >", "sips:1@a", "M\u00fcller", null)]
    public void Parse_AddressesAsEquipmentWritesThem_AreRead(string to, string uri, string? name, string? tag)
    {
        var address = Request(Invite.Replace("<urn:service:sos>", to)).To;

        Assert.Equal((uri, name, tag), (address.Uri.ToString(), address.DisplayName, address.Tag));
    }

    [Theory]
    [InlineData("sip:+1202;npdi;rn=5@gw.example:5070;user=phone?Replaces=a%3Bb", "+1202;npdi;rn=5", "gw.example", 5070)]
    [InlineData("SIP:a%20b:secret@192.0.2.1", "a b", "192.0.2.1", null)]
    [InlineData("sips:[::1]", null, "[::1]", null)]
    public void SipUri_EachForm_GivesItsParts(string text, string? user, string host, int? port)
    {
        var uri = SipUri.Parse(text);

        Assert.Equal((user, host, port, text), (uri.User, uri.Host, uri.Port, uri.ToString()));
    }

    [Theory]
    [InlineData("CSeq: 7 INVITE", "CSeq: seven INVITE", "Unreadable CSeq header")]
    [InlineData("CSeq: 7 INVITE", "CSeq: 99999999999 INVITE", "Unreadable CSeq header")]
    [InlineData("CSeq: 7 INVITE", "CSeq: 7 BYE", "CSeq names another method")]
    [InlineData("Call-ID: c\r\n", "", "Missing Call-ID header")]
    [InlineData("Call-ID: c", "Call-ID: c\r\ni: d", "Conflicting Call-ID headers")]
    [InlineData("Call-ID: c", "Call-ID: c\r\nno colon here", "A header line has no name and colon")]
    [InlineData("To: <urn:service:sos>", "To: <>", "Unreadable To header")]
    [InlineData("192.0.2.1:5062", "192.0.2.1:99999", "Unreadable Via header")]
    [InlineData("Length: 4", "Length: 5", "Body is shorter than Content-Length")]
    [InlineData("Length: 4", "Length: -4", "Unreadable Content-Length header")]
    [InlineData("INVITE urn:service:sos", "INVITE <urn:service:sos>", "Unreadable Request-URI")]
    [InlineData("INVITE urn:service:sos", "INVITE", "Unreadable request line")]
    [InlineData("sos SIP/2.0", "sos SIP/3.0", "Version Not Supported")]
    public void Parse_BrokenRequest_NamesTheFault(string good, string bad, string fault) =>
        Assert.Equal(fault, SipParser.Parse(Encoding.Latin1.GetBytes(Invite.Replace(good, bad))).Fault);

    [Fact]
    public void Parse_BareLineFeedsAndBytesPastContentLength_ReadsTheSameMessage() =>
        Assert.Equal(Invite, Encoding.Latin1.GetString(Request("\r\n" + Invite.Replace("\r\n", "\n") + "extra").ToBytes()));

    [Fact]
    public void Headers_TextWithLineBreaks_CannotStartAnotherField()
    {
        var request = Request(Invite.Replace("Call-ID: c", "Call-ID: c\r\nX-In: a\rSmuggled: 1"));
        request.Headers.Add("Subject", "a\r\nInjected: 1");

        var lines = Encoding.Latin1.GetString(request.ToBytes()).Split('\r', '\n');

        Assert.Contains("X-In: a Smuggled: 1", lines);
        Assert.Contains("Subject: a  Injected: 1", lines);
    }

    [Fact]
    public void CreateResponse_ToWithAnEmptyTag_FillsItIn()
    {
        var request = Request(Invite.Replace("<urn:service:sos>", "<urn:service:sos>;tag="));

        Assert.Equal("<urn:service:sos>;tag=ours", request.CreateResponse(200, tag: "ours").Headers["To"]);
    }

    [Theory]
    [InlineData(";\\\"")]
    [InlineData(";<")]
    public void Parse_VeryManyUnpairedMarks_TakesLinearTime(string item)
    {
        var text = Invite.Replace("z9hG4bK1", "z9hG4bK1" + string.Concat(Enumerable.Repeat(item, 500_000)));
        var watch = System.Diagnostics.Stopwatch.StartNew();

        Assert.Equal("z9hG4bK1", Request(text).TopVia!.Branch);
        Assert.InRange(watch.Elapsed.TotalSeconds, 0, 5);
    }

    [Fact]
    public void Pop_OneOfSeveralValuesInAField_KeepsTheOthersBytes()
    {
        var request = Request(Invite.Replace("Call-ID: c", "Call-ID: c\r\nRoute: \"a,b\" <sip:a;x=1,2>,\r\n \"\u00e9\" <sip:b>"));

        request.Headers.Pop("Route");

        Assert.Contains("\r\nRoute: \"\u00e9\" <sip:b>\r\n", Encoding.Latin1.GetString(request.ToBytes()));
    }

    [Fact]
    public void ToBytes_AnyUnknownHeadersAndBody_AreWhatWasParsed()
    {
        var value = Gen.Byte.Where(letter => letter is not ((byte)'\r' or (byte)'\n')).Array[0, 30]
            .Select(Encoding.Latin1.GetString);
        var header = Gen.Select(
            Gen.String[Gen.Char.AlphaNumeric, 1, 9],
            Gen.OneOfConst(":", " : ", ":\r\n\t"),
            value,
            (name, colon, text) => $"X-{name}{colon}{text}.\r\n");
        Seeded.ForAll(Gen.Select(header.Array[0, 5], Gen.Byte.Array[0, 200]), sample =>
        {
            var (headers, body) = sample;
            var text = Invite.Replace(
                "Content-Length: 4\r\n\r\nbody",
                $"{string.Concat(headers)}l:{body.Length}\r\n\r\n{Encoding.Latin1.GetString(body)}");

            Assert.Equal(text, Encoding.Latin1.GetString(Request(text).ToBytes()));
        });
    }

    [Fact]
    public void NameAddress_AnyDisplayNameAndUser_SurviveWritingAndReading() =>
        Seeded.ForAll(Gen.String[Gen.Char[' ', '\u0200'], 1, 20], name =>
        {
            var read = NameAddress.Read(new NameAddress(SipUri.Of(name, "example.com"), name).WithTag("t").ToString())!;

            Assert.Equal((name, name, "t"), (read.DisplayName, ((SipUri)read.Uri).User, read.Tag));
        });

    [Fact]
    public void Parse_MutatedMessages_NeverThrowAndWhatIsAcceptedReadsBack()
    {
        byte[][] samples =
        [
            Encoding.ASCII.GetBytes(Invite),
            Encoding.ASCII.GetBytes(Invite.Replace("INVITE urn:service:sos SIP/2.0", "SIP/2.0 180 Ringing")),
            Encoding.ASCII.GetBytes(
                Invite.Replace("To: <urn:service:sos>", "t: x <sip:a:b@[::1]:5;lr?h=1>;p=\"q\"\r\nm: <sip:c@d>, sip:e@f")),
        ];
        Seeded.ForAll(Seeded.Mutations(samples), count: 20_000, property: bytes =>
        {
            var (message, fault, _) = SipParser.Parse(bytes);
            (message as SipRequest)?.CreateResponse(400).ToBytes();
            if (fault is null)
            {
                var again = SipParser.Parse(message!.ToBytes());
                Assert.Null(again.Fault);
                Assert.Equal(
                    (message.CallId, message.To.ToString(), message.Contact),
                    (again.Message!.CallId, again.Message.To.ToString(), again.Message.Contact));
            }
        });
    }

    [Theory]
    [InlineData("\0\0")]
    [InlineData("a\tb")]
    [InlineData("caf\u00e9")]
    public void LaterRequests_CallIdWithOddBytes_RepeatItByteForByte(string callId)
    {
        var invite = Request(Invite.Replace("Call-ID: c", $"Call-ID: {callId}"));
        var cancel = invite.CreateSibling("CANCEL", invite.Headers["To"]!);
        var bye = Dialog.AsClient(invite, invite.CreateResponse(200), null).CreateRequest("BYE");

        Assert.All([cancel, bye], later => Assert.Contains(
            $"\r\nCall-ID: {callId}\r\n", Encoding.Latin1.GetString(later.ToBytes()), StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("sips:911@a", "Subject: none", "tls", "sips:us@192.0.2.1:5061")]
    [InlineData("urn:service:sos", "Route: <sips:a;lr>", "tls", "sips:us@192.0.2.1:5061")]
    [InlineData("sip:911@a", "Subject: none", "tls", "sip:us@192.0.2.1:5061;transport=tls")]
    [InlineData("sips:911@a", "Subject: none", "udp", "sip:us@192.0.2.1:5061")]
    public void OwnUri_InTheDialogOfASipsRequestOverTls_IsSips(string uri, string header, string transport, string expected)
    {
        var request = SipRequest.Create("INVITE", AbsoluteUri.Parse(uri), new NameAddress(SipUri.Parse("sip:b")));
        request.Headers.Add(header.Split(": ")[0], header.Split(": ")[1]);

        Assert.Equal(expected, $"{SipEndPoint.Read($"{transport}:192.0.2.1:5061")!.UriFor(request, "us")}");
    }
}
