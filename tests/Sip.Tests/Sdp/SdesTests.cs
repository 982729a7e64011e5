using System.Net;
using System.Text;

namespace Ng911.Sip.Tests;

public class SdesTests
{
    // The keys of RFC 4568 §7.1.5.
    private const string Key = "inline:WVNfX19zZW1jdGwgKCkgewkyMjA7fQp9CnVubGVz";
    private const string OtherKey = "inline:PS1uQCVeeCFCanVmcjkpPywjNWhcYD0mXXtxaVBR";
    private const string Tag80 = CryptoAttribute.LongTagSuite;
    private const string Tag32 = CryptoAttribute.ShortTagSuite;

    private static readonly MediaCapability Text = new("text", [new(98, "t140", 1000)]) { IsOffered = false };

    [Theory]
    [InlineData("RTP/SAVP")]
    [InlineData("RTP/SAVPF")]
    [InlineData("RTP/AVP")]
    public void Answer_OfferWithKeys_KeepsTheProfileAndTakesTheFirstUsableLine(string profile)
    {
        var side = Side();
        var offer = Audio(profile, $"1 AEAD_AES_128_GCM {Key}", $"7 {Tag32} {Key}", $"8 {Tag80} {OtherKey}");

        var line = side.Answer(offer)!.Media[0];

        var keys = side.Streams[0].Keys!;
        Assert.Equal(profile, line.Protocol);
        Assert.Equal([$"7 {Tag32} {Inline(keys.Local)}"], line.Values("crypto"));
        Assert.Equal(Key, Inline(keys.Remote));
        Assert.NotEqual(Key, Inline(keys.Local));
        Assert.False(side.Streams[0].Description.Has("crypto"));
    }

    [Theory]
    [InlineData("|2^20|1:4 FEC_ORDER=FEC_SRTP", 1L << 20, "00000001")]
    [InlineData("|1066:4", null, "0000042A")]
    [InlineData("|5000\tWSH=128 -X=1", 5000L, "")]
    public void Answer_LifetimeMkiAndHarmlessParameters_AreTaken(string more, long? lifetime, string mki)
    {
        var side = Side();

        side.Answer(Audio("RTP/SAVP", $"1 {Tag80} {Key}{more}"));

        var theirs = side.Streams[0].Keys!.Remote;
        Assert.Equal((lifetime, mki), (theirs.Lifetime, Convert.ToHexString(theirs.Mki)));
    }

    [Theory]
    [InlineData(" KDR=10")]
    [InlineData(" UNENCRYPTED_SRTP")]
    [InlineData(" UNENCRYPTED_SRTCP")]
    [InlineData(" UNAUTHENTICATED_SRTP")]
    [InlineData(" FEC_ORDER=SRTP_FEC")]
    [InlineData(" UNKNOWN")]
    [InlineData("AAAA")]
    [InlineData("|2^49")]
    [InlineData("|2^64")]
    [InlineData("|0")]
    [InlineData("|1:129")]
    [InlineData("|256:1")]
    [InlineData($"|1:4;{OtherKey}|2:4")]
    public void Answer_NoUsableLine_RefusesSavpAndTakesAvpPlain(string more)
    {
        Assert.Null(Side().Answer(Audio("RTP/SAVP", $"1 {Tag80} {Key}{more}")));
        Assert.False(Side().Answer(Audio("RTP/AVP", $"1 {Tag80} {Key}{more}"))!.Media[0].Has("crypto"));
    }

    [Fact]
    public void Answer_WithoutAPolicy_KnowsNoSrtp()
    {
        Assert.Null(Side(null).Answer(Audio("RTP/SAVP", $"1 {Tag80} {Key}")));
        Assert.False(Side(null).Answer(Audio("RTP/AVP", $"1 {Tag80} {Key}"))!.Media[0].Has("crypto"));
    }

    [Fact]
    public void Answer_Again_ChangesOurKeyOnlyWithTheirs()
    {
        var side = Side();
        var first = side.Answer(Audio("RTP/SAVP", $"1 {Tag80} {Key}"))!.ToString();
        var ours = Inline(side.Streams[0].Keys!.Local);

        Assert.Equal(first, side.Answer(Audio("RTP/SAVP", $"1 {Tag80} {Key}"))!.ToString());
        Assert.Equal(first, side.Offer().ToString());
        Assert.Contains($"5 {Tag80} {ours}", $"{side.Answer(Audio("RTP/SAVP", $"4 {Tag32} {OtherKey}", $"5 {Tag80} {Key}"))}");
        Assert.DoesNotContain(ours, side.Answer(Audio("RTP/SAVP", $"1 {Tag80} {OtherKey}"))!.ToString());
    }

    [Theory]
    [InlineData(SrtpPolicy.Accept, "RTP/AVP", 0)]
    [InlineData(SrtpPolicy.Offer, "RTP/AVP", 2)]
    [InlineData(SrtpPolicy.Require, "RTP/SAVP", 2)]
    public void Offer_UnderEachPolicy_SettlesOnKeysThatLastWhoeverOffersNext(SrtpPolicy policy, string profile, int lines)
    {
        var (us, them) = (Side(policy), Side());
        static (string?, string?) KeysOf(OfferAnswer side) =>
            side.Streams[0].Keys is { } keys ? (Inline(keys.Local), Inline(keys.Remote)) : default;

        var offer = us.Offer();
        Assert.True(us.Accept(them.Answer(offer)!));
        var (ours, theirs) = KeysOf(us);
        Assert.True(us.Accept(them.Answer(us.Offer())!) && them.Accept(us.Answer(them.Offer())!));

        Assert.Equal((profile, lines), (offer.Media[0].Protocol, offer.Media[0].Values("crypto").Count()));
        Assert.Equal(lines > 0, ours is not null);
        Assert.Equal([(ours, theirs), (theirs, ours)], [KeysOf(us), KeysOf(them)]);
    }

    [Theory]
    [InlineData(SrtpPolicy.Offer, "RTP/AVP", null, "plain")]
    [InlineData(SrtpPolicy.Offer, "RTP/AVP", $"2 {Tag32} {Key}", Tag32)]
    [InlineData(SrtpPolicy.Offer, "RTP/SAVP", $"1 {Tag80} {Key}", Tag80)]
    [InlineData(SrtpPolicy.Offer, "RTP/AVP", $"1 {Tag32} {Key}", "failed")]
    [InlineData(SrtpPolicy.Offer, "RTP/AVP", $"1 {Tag80} {Key} KDR=1", "failed")]
    [InlineData(SrtpPolicy.Require, "RTP/AVP", null, "failed")]
    [InlineData(SrtpPolicy.Require, "RTP/SAVP", null, "failed")]
    [InlineData(SrtpPolicy.Accept, "RTP/AVP", $"1 {Tag80} {Key}", "plain")]
    [InlineData(SrtpPolicy.Accept, "RTP/SAVP", $"1 {Tag80} {Key}", "failed")]
    public void Accept_EachAnswer_SettlesOrFails(SrtpPolicy policy, string profile, string? crypto, string outcome)
    {
        var side = Side(policy);
        side.Offer();

        var isAccepted = side.Accept(Audio(profile, crypto is null ? [] : [crypto]));

        Assert.Equal(outcome, isAccepted ? side.Streams[0].Keys?.Local.Suite ?? "plain" : "failed");
    }

    [Fact]
    public void Accept_OurOwnKeySentBack_Fails()
    {
        var side = Side(SrtpPolicy.Require);

        Assert.False(side.Accept(side.Offer()));
    }

    [Fact]
    public void Offer_OfTextInAProtectedCall_IsProtectedUnderKeysOfItsOwn()
    {
        var side = Side();
        side.Answer(Audio("RTP/SAVP", $"1 {Tag80} {Key}"));

        side.Include(Text);
        var lines = side.Offer().Media;

        Assert.Equal(["RTP/SAVP", "RTP/SAVP"], lines.Select(line => line.Protocol));
        Assert.Equal(3, lines.SelectMany(line => line.Values("crypto")).DistinctBy(value => value[^40..]).Count());
    }

    [Fact]
    public void Answer_MutatedLines_NeverThrowsAndNeverTakesSavpPlain() =>
        Seeded.ForAll(Seeded.Mutations(Encoding.ASCII.GetBytes($"1 {Tag80} {Key}|2^20|1:4 WSH=64")), bytes =>
        {
            var side = Side();

            side.Answer(Audio("RTP/SAVP", Encoding.UTF8.GetString(bytes)));

            Assert.All(side.Streams, stream => Assert.Equal(30, stream.Keys!.Remote.KeyAndSalt.Length));
        }, count: 5000);

    private static OfferAnswer Side(SrtpPolicy? policy = SrtpPolicy.Accept) =>
        new(IPAddress.Loopback, [new("audio", [new(0, "PCMU", 8000)]), Text], _ => 4000) { Srtp = policy };

    private static SessionDescription Audio(string profile, params string[] crypto) => new(
        "- 1 1 IN IP4 192.0.2.1",
        "IN IP4 192.0.2.1",
        [],
        [new("audio", 2, profile, ["0"]) { Attributes = [.. crypto.Select(value => $"crypto:{value}")] }]);

    private static string Inline(CryptoAttribute crypto) => $"inline:{Convert.ToBase64String(crypto.KeyAndSalt)}";
}
