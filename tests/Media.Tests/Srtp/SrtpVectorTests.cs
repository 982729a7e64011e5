namespace Ng911.Media.Tests;

/// <summary>Known answers: RFC 3711's appendix B, and whole packets, of which it has none.</summary>
public sealed class SrtpVectorTests
{
    private static readonly byte[] Master =
        Convert.FromHexString("E1F97A0D3E018BE0D64FA32C06DE41390EC675AD498AFEEBB6960B3AABE6");

    [Fact]
    public void CounterMode_AppendixB2_GivesTheKeystream()
    {
        using var cipher = new CounterMode(
            Convert.FromHexString("2B7E151628AED2A6ABF7158809CF4F3C"), Convert.FromHexString("F0F1F2F3F4F5F6F7F8F9FAFBFCFD"));
        var keystream = new byte[1_044_512];

        cipher.Apply(keystream, ssrc: 0, index: 0);

        Assert.Equal(
            "E03EAD0935C95E80E166B16DD92B4EB4D23513162B02D0F72A43A2FE4A5F97AB41E95B3BB0A2E8DD477901E4FCA894C0",
            Convert.ToHexString(keystream[..48]));
        Assert.Equal(
            "EC8CDF7398607CB0F2D21675EA9EA1E4362B7C3C6773516318A077D7FC5073AE6A2CC3787889374FBEB4C81B17BA6C44",
            Convert.ToHexString(keystream[^48..]));
    }

    [Theory]
    [InlineData(0, "C61E7A93744F39EE10734AFE3FF7A087")]
    [InlineData(2, "30CBBC08863D8C85D49DB34A9AE1")]
    [InlineData(1, "CEBE321F6FF7716B6FD4AB49AF256A156D38BAA48F0A0ACF3C34E2359E6CDBCEE049646C43D9327AD175578EF7227098"
        + "6371C10C9A369AC2F94A8C5FBCDDDC256D6E919A48B610EF17C2041E474035766B68642C59BBFC2F34DB60DBDFB2")]
    public void Derive_AppendixB3_GivesTheSessionKeys(int label, string expected)
    {
        var derived = new byte[expected.Length / 2];

        SessionKeys.Derive(new SrtpKey(SrtpSuite.AesCm128HmacSha1Tag80, Master), label, derived);

        Assert.Equal(expected, Convert.ToHexString(derived));
    }

    /// <summary>What ffmpeg sends under B.3's key: µ-law silence on each side of a wrap, and a sender report.</summary>
    [Theory]
    [InlineData(
        SrtpSuite.AesCm128HmacSha1Tag80,
        "8000FFFFBB9EDEFD123456788CA2C828E80F0A70CB6AD5CE5644DB73D7D81CAD285ECB6874AA5C684F74",
        "80000000BB9EDF1112345678152EA129FCB18649B8263CD8421925C43BB0A7893D6FA5E964F1471F886E",
        "80C80006123456789FB8E24050BEC9C99792AA31EA0CE67E8F66B5D180000000E7457F04838279300CE3")]
    [InlineData(
        SrtpSuite.AesCm128HmacSha1Tag32,
        "8000FFFF69FBDF0C123456788CA2C828E80F0A70CB6AD5CE5644DB73D7D81CADA89481D5",
        "8000000069FBDF2012345678152EA129FCB18649B8263CD8421925C43BB0A7899F678F58",
        "80C80006123456789FB8E2419716D9AB45F7ABC0EA0CE67E8F66B5D180000000026E283878B875CBE659")]
    public void Packets_FromFfmpeg_AreReadAndMadeAgainByteForByte(SrtpSuite suite, string before, string after, string report)
    {
        using var receiver = new SrtpReceiver(new SrtpKey(suite, Master));
        using var sender = new SrtpSender(new SrtpKey(suite, Master));

        foreach (var datagram in new[] { before, after })
        {
            var packet = receiver.Open(Convert.FromHexString(datagram));
            Assert.Equal(Enumerable.Repeat<byte>(0xFF, 20), packet[12..]);
            Assert.Equal(datagram, Convert.ToHexString(sender.Protect(packet)));
        }

        var plainReport = receiver.Open(Convert.FromHexString(report), isRtcp: true);
        Assert.Equal(new byte[8], plainReport[20..]);
        Assert.Equal(report, Convert.ToHexString(sender.Protect(plainReport, isRtcp: true)));
    }
}
