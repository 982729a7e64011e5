using System.Net;
using System.Text;
using CsCheck;

namespace Ng911.Sip.Tests;

public class OfferAnswerTests
{
    private static readonly MediaCapability Audio = new(
        "audio",
        [new(0, "PCMU", 8000), new(8, "PCMA", 8000), new(111, "opus", 48000, 2), new(101, "telephone-event", 8000, 1, "0-15")]);

    private static readonly MediaCapability Text =
        new("text", [new(98, "t140", 1000)]) { IsOffered = false, Flags = ["rtt-mixer"] };

    internal static OfferAnswer Side(int port = 4000) =>
        new(IPAddress.Loopback, [Audio, Text], kind => kind == "audio" ? port : port + 2);

    [Fact]
    public void Answer_ThousandsOfLinesAndAttributes_AnswersEachInLinearTime()
    {
        static string Many(string line) => string.Concat(Enumerable.Repeat(line, 20_000));
        var offer = Read($"c=IN IP4 192.0.2.1|{Many("a=x|")}m=audio 2 RTP/AVP 0|{Many("m=text 4 RTP/AVP 3|")}");
        var watch = System.Diagnostics.Stopwatch.StartNew();

        Assert.Equal(20_001, Side().Answer(offer)!.Media.Count);
        Assert.InRange(watch.Elapsed.TotalSeconds, 0, 5);
    }

    [Fact]
    public void Answer_MixedOffer_KeepsItsLinesOrderAndNumbersAndRefusesTheRest()
    {
        var side = Side();

        var answer = side.Answer(Read("v=0|c=IN IP4 192.0.2.1|m=video 10 RTP/AVP 31|m=audio 12 RTP/SAVP 0|"
            + "m=audio 14 RTP/AVP 18 8 96|"
            + "a=rtpmap:96 TELEPHONE-EVENT/8000|a=rtcp:99|m=audio 16 RTP/AVP 0|"
            + "m=text 18 RTP/AVP 97|a=rtpmap:97 t140/1000|a=rtt-mixer"))!;

        Assert.Equal(
            ["video 0 31", "audio 0 0", "audio 4000 8 96", "audio 0 0", "text 4002 97"],
            answer.Media.Select(line => $"{line.Kind} {line.Port} {string.Join(' ', line.Formats)}"));
        Assert.Equal(
            ("192.0.2.1:14", "192.0.2.1:99"), (side.Streams[0].Remote.ToString(), side.Streams[0].RemoteRtcp!.ToString()));
        Assert.True(answer.Media[4].Has("rtt-mixer"));
    }

    [Theory]
    [InlineData("m=audio 14 RTP/AVP 96|a=rtpmap:96 opus/48000/2|t=0 0|c=IN IP4 192.0.2.1|s=-|o=- 1 1 IN IP4 192.0.2.9|v=0")]
    [InlineData("v=0|a=rtpmap:96 opus/48000/2|m=audio 14 RTP/AVP 96|m=video 0 RTP/AVP 31|c=IN IP4 192.0.2.1")]
    [InlineData("v=0|c=IN IP4 192.0.2.9||m=audio  14/2  RTP/AVP  96 |c=IN IP4 192.0.2.1/127|x=what|a=rtpmap:96 opus/48000/2")]
    public void Answer_LinesOutOfOrder_FindsAddressAndCodec(string offer)
    {
        var side = Side();

        side.Answer(Read(offer));

        Assert.Equal(("192.0.2.1:14", "opus"), (side.Streams[0].Remote.ToString(), side.Streams[0].Formats[0].Remote.Encoding));
    }

    [Theory]
    [InlineData("c=IN IP4 192.0.2.1|m=audio 2 RTP/AVP 0", "sendrecv")]
    [InlineData("c=IN IP4 192.0.2.1|m=audio 2 RTP/AVP 0|a=sendonly", "recvonly")]
    [InlineData("c=IN IP4 192.0.2.1|a=inactive|m=audio 2 RTP/AVP 0|a=recvonly", "sendonly")]
    [InlineData("c=IN IP4 192.0.2.1|a=inactive|m=audio 2 RTP/AVP 0", "inactive")]
    [InlineData("c=IN IP4 0.0.0.0|m=audio 2 RTP/AVP 0", "recvonly")]
    public void Answer_EachDirection_IsMirrored(string offer, string direction) =>
        Assert.True(Side().Answer(Read(offer))!.Media[0].Has(direction));

    [Fact]
    public void Answer_NothingInCommon_LeavesTheSessionAsItWas()
    {
        var side = Side();
        side.Answer(Read("c=IN IP4 192.0.2.1|m=audio 2 RTP/AVP 0"));

        Assert.Null(side.Answer(Read("c=IN IP4 192.0.2.1|m=audio 4 RTP/AVP 18 101|a=rtpmap:101 telephone-event/8000")));
        Assert.Equal(2, side.Streams[0].Remote.Port);
    }

    [Fact]
    public void Offer_Later_KeepsLinesInPlaceAndRaisesTheVersionOnlyOnChange()
    {
        var side = Side();
        var first = side.Answer(Read("c=IN IP4 192.0.2.1|m=video 6 RTP/AVP 31|m=audio 2 RTP/AVP 0"))!;
        Assert.Equal(first.Origin, side.Offer().Origin);

        Assert.True(side.Include(Text));
        var later = side.Offer();

        Assert.Equal(["video 0", "audio 4000", "text 4002"], later.Media.Select(line => $"{line.Kind} {line.Port}"));
        Assert.Equal(first.Origin.Replace(" 1 IN", " 2 IN"), later.Origin);
    }

    [Fact]
    public void Accept_AnswerThatRenumbersACodec_SendsTheirsAndReceivesOurs()
    {
        var side = Side();
        side.Offer();

        Assert.True(side.Accept(Read("c=IN IP6 2001:db8::1|m=audio 2 RTP/AVP 96|a=rtpmap:96 opus/48000/2")));
        Assert.Equal((96, 111), (side.Streams[0].Formats[0].Remote.PayloadType, side.Streams[0].Formats[0].LocalPayloadType));
    }

    [Fact]
    public void ToString_AnyDescription_ReadsBackTheSame()
    {
        var word = Gen.String[Gen.Char.AlphaNumeric, 1, 8];
        var line = Gen.Select(word, Gen.Int[0, 65535], word.Array[0, 4], word.Array[0, 4], (kind, port, formats, attributes) =>
            new MediaDescription(kind, port, "RTP/AVP", formats)
            {
                Attributes = attributes,
                Connection = port % 2 == 0 ? null : "IN IP4 192.0.2.2",
            });
        Seeded.ForAll(Gen.Select(word, word.Array[0, 3], line.Array[1, 4]), sample =>
        {
            var text = new SessionDescription(sample.Item1, "IN IP4 192.0.2.1", sample.Item2, sample.Item3).ToString();

            Assert.Equal(text, Read(text).ToString());
        });
    }

    [Fact]
    public void Answer_MutatedOffers_NeverThrowsAndAnswersLineForLine()
    {
        var sample = Encoding.ASCII.GetBytes(Support.Bodies.Sdp(
            2, "0 96", "a=rtpmap:96 opus/48000/2", "a=fmtp:96 x=1", "a=rtcp:3 IN IP4 192.0.2.1",
            "m=text 4 RTP/AVP 98", "a=rtpmap:98 t140/1000"));
        Seeded.ForAll(Seeded.Mutations(sample), count: 10_000, property: bytes =>
        {
            if (SessionDescription.TryParse(bytes, out var offer, out var fault) && Side().Answer(offer) is { } answer)
            {
                Assert.Equal(offer.Media.Count, Read(answer.ToString()).Media.Count);
            }

            Assert.True(offer is null ^ fault is null);
        });
    }

    [Fact]
    public void Offer_AfterThePeerRefusedAStream_NamesAPortThatIsOpenNow()
    {
        var opened = 4000;
        var side = new OfferAnswer(
            IPAddress.Loopback, [Audio, Text with { IsOffered = true }], kind => kind == "audio" ? 2 : opened += 2);
        side.Offer();
        side.Accept(Read("c=IN IP4 192.0.2.1|m=audio 14 RTP/AVP 0|m=text 0 RTP/AVP 98"));

        Assert.Equal([2, 4004], side.Offer().Media.Select(line => line.Port));
    }

    [Fact]
    public void Answer_ToAHostNameAndOneKindOfFeedback_TakesTheSignallingAddressAndAddsNoKind()
    {
        var video =
            new MediaCapability("video", [new(96, "VP8", 90000)]) { Attributes = ["rtcp-fb:* nack pli", "rtcp-fb:* ccm fir"] };
        var side = new OfferAnswer(IPAddress.Loopback, [video], _ => 2) { SignallingPeer = IPAddress.Parse("192.0.2.7") };

        var answer = side.Answer(Read("c=IN IP4 sbc.example|m=video 14 RTP/AVP 99|a=rtpmap:99 VP8/90000|a=rtcp-fb:99 ccm fir"))!;

        Assert.Equal(("192.0.2.7:14", "* ccm fir"), ($"{side.Streams[0].Remote}", answer.Media[0].Values("rtcp-fb").Single()));
    }

    private static SessionDescription Read(string lines) =>
        SessionDescription.TryParse(Encoding.UTF8.GetBytes(lines.Replace('|', '\n')), out var description, out var fault)
            ? description
            : throw new FormatException(fault);
}
