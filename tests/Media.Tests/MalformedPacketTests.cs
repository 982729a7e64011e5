using CsCheck;

namespace Ng911.Media.Tests;

public sealed class MalformedPacketTests
{
    [Theory]
    [InlineData(MediaKind.Audio)]
    [InlineData(MediaKind.Text)]
    [InlineData(MediaKind.Video)]
    public async Task Packets_Mutated_NeverThrow(MediaKind kind)
    {
        using var scratch = new Scratch();
        using var bench = new Bench();
        var recording = bench.Conference.Record(scratch.PathOf("call"));
        var formats = Formats.All;
        var phones = Enumerable.Range(0, 2).Select(_ => bench.Connect(bench.Conference.Join("party"), kind, formats)).ToList();
        phones[1].Stream.Configure(phones[1].Settings with { MultipartyText = true, RtcpMux = true });
        string[] samples =
        [
            "B2000001000000A0000000070000000800000009BEDE0001AABBCCDD112233445566000003",
            "80090001000000A000000007FAFA7A55AA20FFFA",
            "806F0001000003C000000007480BE4C136ECC58D8C49469B7D2F3A10C4E2",
            "806F0001000003C000000007FB83020345A1B2C3D4E5F60718293A4B5C6D",
            "80E50001000000A000000007050A00A0",
            "816400010000012C0000000700000008E2096002E204B0016268C3A9081B5BC29B316DE280A8F09F94A5",
            "80620001000000A000000007EFBBBF68690D0A08",
            "80E00001000000A0000000071800166764000CACD941419F9F011000000300100000030320000468CE0FC80003658884",
            "80E00001000000A0000000077CC588840021FF",
            "80E10001000000A00000000790F0800102031002009D012A4001F000",
            "81C8000C00000007" + new string('1', 88) + "81CA0002000000070101610081CE00020000000700000001",
        ];

        Seeded.ForAll(Gen.Select(Seeded.Mutations([.. samples.Select(Convert.FromHexString)]), Gen.Int[0, 7]), drawn =>
        {
            var (datagram, choice) = drawn;
            var phone = phones[choice % 2];
            if (choice > 1 && datagram.Length >= 12 && !RtcpPacket.IsRtcp(datagram))
            {
                // Most go in sequence, or they would be dropped before any payload was read.
                phone.Next(Formats.Pcmu, []).ToBytes()[2..4].CopyTo(datagram, 2);
            }

            phone.SendRaw(datagram);
            phone.SendRtcp(datagram);
            bench.Run(1);
            Assert.Empty(bench.Log.Errors);
        }, count: 4000);

        await bench.FinishAsync(recording);
        Assert.Null(recording.Fault);
    }
}
