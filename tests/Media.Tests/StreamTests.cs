using System.Net;
using static System.Buffers.Binary.BinaryPrimitives;

namespace Ng911.Media.Tests;

public sealed class StreamTests : IDisposable
{
    private readonly Bench _bench = new();
    private readonly Phone _caller;
    private readonly Phone _taker;

    public StreamTests() => (_caller, _taker) = (_bench.Join("caller", 400, Formats.Pcmu, Formats.Opus), _bench.Join("taker"));

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Configure_WithANewAddressCodecAndDirection_KeepsTheNumbering()
    {
        _bench.Run(10);
        _caller.Saying = null;
        var moved = _bench.AddSender(_caller, 900);
        _caller.Stream.Configure(moved.Settings with { Send = false });
        _bench.Run(5);
        _caller.Stream.Configure(moved.Settings);
        _bench.Run(1);
        _caller.Stream.Configure(moved.Settings with { Formats = [Formats.Opus, Formats.Pcmu] });
        _bench.Run(30);

        List<Packet> packets = [.. _caller.Packets, .. moved.Packets];
        Packet.AssertConsecutive(packets);
        Assert.Equal([160u, 6 * 160u, 960u], Packet.TimestampSteps(packets[8..12]));
        Assert.Equal([0, 10], packets.Index().Where(each => each.Item.Marker).Select(each => each.Index));
        Assert.Equal(111, packets[^1].PayloadType);
        Assert.Equal([900], _taker.Hears());
    }

    [Fact]
    public void Receiving_AnotherListedCodecUnderItsOwnNumber_FollowsIt()
    {
        var opus = Formats.Opus with { ReceivePayloadType = 96 };
        _caller.Stream.Configure(_caller.Settings with { Formats = [Formats.Pcmu, opus] });
        _bench.Run();

        _caller.Format = opus;
        _bench.Run();

        Assert.Equal([400], _taker.Hears());
    }

    [Fact]
    public void Receiving_TurnedOff_SilencesThePeerButStillNoticesIt()
    {
        _caller.Stream.Configure(_caller.Settings with { Receive = false });

        _bench.Run();

        Assert.Empty(_taker.Hears());
        Assert.NotNull(_caller.Participant.LastPacketAt);
    }

    [Theory]
    [InlineData(0u, 20000)]
    [InlineData(0u, -20000)]
    [InlineData(5000u, -3)]
    public void Receiving_ANewSsrcOrASequenceJump_GoesOnWithoutABreak(uint ssrcChange, int jump)
    {
        _bench.Run();

        _caller.Ssrc += ssrcChange;
        _caller.Sequence += (ushort)jump;
        _caller.Timestamp += 987654;
        _bench.Run(10);

        Assert.InRange(_taker.LevelOf(400), 0.23, 0.26);
        Assert.InRange(_caller.Stream.Statistics.Lost, 0, 1);
    }

    [Fact]
    public void Receiving_ComfortNoiseUnknownTypesAndEmptyDatagrams_IgnoresThem()
    {
        for (var frame = 0; frame < 30; frame++)
        {
            _bench.Run(1);
            _caller.SendRaw([]);
            _caller.Send(_caller.Next(Formats.Pcmu, [40]) with { PayloadType = frame % 2 == 0 ? 13 : 126 });
        }

        Assert.InRange(_taker.LevelOf(400), 0.24, 0.26);
        Assert.Equal(0, _caller.Stream.Statistics.Lost);
    }

    [Fact]
    public void Packet_WithContributorsAnExtensionAndPadding_YieldsOnlyItsPayload()
    {
        var datagram = Convert.FromHexString(
            "B2880102000003040000050600000007" + "00000008BEDE0001AABBCCDD" + "1122" + "000003");

        var packet = Packet.Parse(datagram);

        Assert.Equal(new Packet(8, 0x102, 0x304, 0x506, packet.Payload) { Marker = true, Csrc = 7 }, packet);
        Assert.Equal([0x11, 0x22], packet.Payload);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Reports_OfALossyStream_TellTheTruthAndEndWithGoodbye(bool mux)
    {
        _caller.Stream.Configure(_caller.Settings with { RtcpMux = mux });
        _bench.Run(20);
        _caller.Send(_caller.Next(Formats.Pcmu, []) with { Sequence = (ushort)(_caller.Sequence - 2) });
        _caller.Sequence += 2;
        _bench.Run(20);

        _caller.Stream.Dispose();
        var highest = 0x10000u + _caller.Sequence - 1;
        _bench.Run(1);

        var report = Assert.Single(_caller.Reports);
        uint Word(int index) => ReadUInt32BigEndian(report.AsSpan(4 * index));
        Assert.Equal((0x81C8000Cu, _caller.Packets[0].Ssrc), (Word(0), Word(1)));
        Assert.Equal(_bench.Time.Start.ToUnixTimeSeconds() + 2208988800, Word(2));
        Assert.Equal((_caller.Packets[^1].Timestamp, 40u, 6400u), (Word(4), Word(5), Word(6)));
        Assert.Equal((_caller.Ssrc, ((3u * 256 / 43) << 24) | 3, highest), (Word(7), Word(8), Word(9)));
        Assert.Equal((0x81CAu, 1), (Word(13) >> 16, report[60]));
        Assert.Equal([0x81, 203, 0, 1], report[^8..^4]);
        Assert.Equal(new StreamStatistics(40, 40, 3, TimeSpan.Zero, null), _caller.Stream.Statistics);
    }

    [Fact]
    public void Reports_BetweenTwoConferences_MeasureTheRoundTrip()
    {
        var (near, _) = _bench.Trunk(MediaKind.Audio, Formats.Pcmu);

        _bench.Run(600);

        // One way takes a frame, because the far side reads before the near side does again.
        Assert.InRange(near.Open(MediaKind.Audio)!.Statistics.RoundTrip!.Value.TotalMilliseconds, 19, 41);
    }

    [Fact]
    public void Sending_ToNobodyOrNowhere_DisturbsNoOne()
    {
        var closed = Ports.Free();
        IPEndPoint[] remotes = [new(IPAddress.Loopback, closed), new(IPAddress.IPv6Loopback, 9), new(IPAddress.Loopback, 0)];
        var streams = remotes.Select(_ => _bench.Conference.Join("gone").Open(MediaKind.Audio)!).ToList();
        streams.Zip(remotes).ToList().ForEach(pair => pair.First.Configure(new StreamSettings(pair.Second, [Formats.Pcmu])));

        _bench.Run();

        Assert.Equal([400], _taker.Hears());
        Assert.Equal([30, 0, 0], streams.Select(stream => stream.Statistics.Sent));
    }

    [Fact]
    public void Opus_ToAPeerWithALimit_StaysWithinIt()
    {
        using var bench = new Bench();
        var thrifty = bench.Join("thrifty", 0, Formats.Opus with { Parameters = "maxaveragebitrate=12000" });
        bench.Join("speaker", 700);

        bench.Run(100);

        Assert.InRange(thrifty.Packets.Average(packet => packet.Payload.Length) * 8 * 50, 3000, 13_000);
    }
}
