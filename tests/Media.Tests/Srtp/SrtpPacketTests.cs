using CsCheck;
using static Ng911.Media.Tests.SrtpBytes;

namespace Ng911.Media.Tests;

public sealed class SrtpPacketTests
{
    private static readonly Gen<SrtpKey> Keys = Gen.Select(
        Gen.Enum<SrtpSuite>(), Gen.Byte.Array[30], Gen.Byte.Array[0, 4], (suite, key, mki) => new SrtpKey(suite, key, mki));

    // With contributors, an extension and padding, whose count is among the encrypted bytes.
    private static readonly byte[] FullHeader =
        Convert.FromHexString("B2000001000000A0000000070000000800000009BEDE0001AABBCCDD");
    private static readonly byte[] Report = Convert.FromHexString("80C900010000000781CA00020000000701016100");

    [Fact]
    public void Packet_OfAnyLengthUnderAnyKey_IsHiddenBehindItsHeaderAndComesBack() =>
        Seeded.ForAll(Gen.Select(Keys, Gen.Byte.Array[0, 1500], Gen.Bool), drawn =>
        {
            var (key, payload, isRtcp) = drawn;
            using var sender = new SrtpSender(key);
            using var receiver = new SrtpReceiver(key);
            var header = isRtcp ? Report[..8] : FullHeader;
            byte[] packet = [.. header, .. payload];

            var datagram = sender.Protect(packet, isRtcp);

            Assert.Equal(packet.Length + key.Mki.Length + (isRtcp ? 14 : key.RtpTagLength), datagram.Length);
            Assert.Equal(header, datagram[..header.Length]);
            Assert.True(payload.Length < 8 || datagram.AsSpan().IndexOf(payload.AsSpan(..8)) < 0);
            Assert.Equal(packet, receiver.Open(datagram, isRtcp));
            Assert.Empty(receiver.Open(datagram, isRtcp));
        });

    [Fact]
    public void Packet_WithAnyBitChangedOrCutAnywhere_IsRefusedAndLeavesNoTrace() =>
        Seeded.ForAll(Gen.Select(Keys, Gen.Bool), count: 30, property: drawn =>
        {
            var (key, isRtcp) = drawn;
            using var sender = new SrtpSender(key);
            using var receiver = new SrtpReceiver(key);
            var packet = isRtcp ? Report : [.. FullHeader, 1, 2, 0, 2];
            var datagram = sender.Protect(packet, isRtcp);

            for (var bit = 0; bit < datagram.Length * 8; bit++)
            {
                var changed = datagram.ToArray();
                changed[bit / 8] ^= (byte)(1 << (bit % 8));
                Assert.Empty(receiver.Open(changed, isRtcp));
                Assert.Empty(receiver.Open(datagram[..(bit / 8)], isRtcp));
            }

            Assert.Equal(packet, receiver.Open(datagram, isRtcp));
        });

    [Fact]
    public void Packets_ReorderedAndRepeatedAroundAWrap_AreEachTakenOnceWithinTheWindow() =>
        Seeded.ForAll(Gen.Select(Gen.Int[65_200, 65_535], Gen.Int[0, 399].Array[300]), count: 50, property: drawn =>
        {
            var (first, order) = drawn;
            using var sender = new SrtpSender(Key(1));
            using var receiver = new SrtpReceiver(Key(1));
            var sent = Enumerable.Range(first, 400).Select(index => sender.Protect(Numbered(index))).ToList();
            HashSet<int> taken = [];

            foreach (var place in order)
            {
                var isDue = taken.All(other => other - place < ReplayWindow.Size) && taken.Add(place);
                Assert.Equal(isDue ? Numbered(first + place) : [], receiver.Open(sent[place]));
            }
        });

    [Fact]
    public void Packets_AfterLossesOfUpToHalfTheSequenceSpace_KeepTheRolloverCounter() =>
        Seeded.ForAll(Gen.Int[1, 32_767].Array[40], count: 50, property: steps =>
        {
            using var sender = new SrtpSender(Key(1));
            using var receiver = new SrtpReceiver(Key(1));
            using var keys = SessionKeys.ForRtp(Key(1));
            var index = 0;

            foreach (var step in steps)
            {
                index += step;
                var datagram = sender.Protect(Numbered(index));
                Assert.True(keys.Verify(datagram.AsSpan(..^10), (uint)index >> 16, datagram.AsSpan(^10..)));
                Assert.Equal(Numbered(index), receiver.Open(datagram));
            }
        });

    [Fact]
    public void Sender_GivenAnIndexAgainOrOneTooOldToTell_SendsNothing()
    {
        using var sender = new SrtpSender(Key(1));

        int[] indices = [500, 502, 501, 501, 502, 700, 500, 503, 699];
        var sent = indices.Where(index => sender.Protect(Numbered(index)) is not []);

        Assert.Equal([500, 502, 501, 700, 699], sent);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Key_PastItsLifetime_NeitherSendsNorReceives(bool isRtcp)
    {
        using SrtpSender obedient = new(Key(1, lifetime: 2)), careless = new(Key(1));
        using var receiver = new SrtpReceiver(Key(1, lifetime: 2));
        var packets = Enumerable.Range(0, 3).Select(index => isRtcp ? Report : Numbered(index)).ToList();

        Assert.Equal(2, packets.Count(packet => obedient.Protect(packet, isRtcp) is not []));
        Assert.Equal(2, packets.Count(packet => receiver.Open(careless.Protect(packet, isRtcp), isRtcp) is not []));
    }

    [Fact]
    public void Receiver_WithMoreSourcesThanItKeeps_HearsAllAndForgetsOnlyTheLongestSilent()
    {
        using var steady = new SrtpSender(Key(1));
        using var others = new SrtpSender(Key(1));
        using var receiver = new SrtpReceiver(Key(1));

        for (var index = 0; index < 3 * SourceWindows.MaxSources; index++)
        {
            var datagram = steady.Protect(Numbered(index));
            Assert.NotEmpty(receiver.Open(datagram));
            Assert.NotEmpty(receiver.Open(others.Protect(Numbered(index, ssrc: 1000 + (uint)index))));
            Assert.Empty(receiver.Open(datagram));
        }

        Assert.Null(receiver.RtpSources.Of(1000));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Receiver_UnderANewKey_FollowsARolloverCounterThatGoesOnOrBeginsAgain(bool goesOn)
    {
        using SrtpSender before = new(Key(1)), after = new(Key(2));
        using var old = new SrtpReceiver(Key(1));
        for (var index = 0; index <= 300_000; index += 30_000)
        {
            old.Open(before.Protect(Numbered(index)));
            if (goesOn)
            {
                after.Protect(Numbered(index));
            }
        }

        using var receiver = new SrtpReceiver(Key(2), old.RtpSources);

        Assert.Equal(Numbered(300_001), receiver.Open(after.Protect(Numbered(300_001))));
    }

    private static byte[] Numbered(int index, uint ssrc = 7) =>
        new Packet(0, (ushort)index, 0, ssrc, BitConverter.GetBytes(index)).ToBytes();
}
