using System.Net;

namespace Ng911.Media.Tests;

public sealed class LatchTests : IDisposable
{
    private const string Elsewhere = "127.0.0.2";

    private readonly Bench _bench = new();
    private readonly Phone _caller;
    private readonly Phone _taker;

    public LatchTests() => (_caller, _taker) = (_bench.Join("caller"), _bench.Join("taker", 700));

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Stranger_BesideTheSignalledSource_IsNeitherHeardNorAnswered()
    {
        _caller.Saying = Sound.Tone(400, TimeSpan.FromSeconds(1));
        var stranger = _bench.AddSender(_caller, 1100);
        stranger.Ssrc = _caller.Ssrc;

        _bench.Run(100);

        Assert.Equal([400], _taker.Hears());
        Assert.Empty(stranger.Packets);
    }

    [Fact]
    public void Stranger_ThatSentFirst_LosesToTheSignalledSourceForGood()
    {
        var stranger = _bench.AddSender(_caller, 1100);
        _bench.Run();

        _caller.Saying = Sound.Tone(400, TimeSpan.FromSeconds(1));
        stranger.Packets.Clear();
        _bench.Run();
        Assert.Equal([400], _taker.Hears());
        Assert.Equal([700], _caller.Hears());

        _caller.Saying = null;
        _bench.Run(300);
        Assert.Empty(_taker.Hears());
        Assert.Empty(stranger.Packets);
    }

    [Fact]
    public void Nat_AfterProbation_IsLatchedAndKeptThroughARefresh()
    {
        var nat = _bench.AddSender(_caller, 400);
        _bench.Run(10);
        var stranger = _bench.AddSender(_caller, 1100);

        _caller.Stream.Configure(_caller.Settings);
        _bench.Run(200);

        Assert.Equal([400], _taker.Hears());
        Assert.Equal([700], nat.Hears());
        Assert.Empty(stranger.Packets);
    }

    [Fact]
    public void Probation_OfPacketsOutOfSequence_NeverEnds()
    {
        var stranger = _bench.AddSender(_caller, 1100);
        for (var frame = 0; frame < 100; frame++)
        {
            stranger.Sequence += 7;
            _bench.Run(1);
        }

        Assert.Empty(stranger.Packets);
        Assert.Null(_caller.Participant.LastPacketAt);
    }

    [Fact]
    public void Latch_BetweenTwoUnsignalledSources_PrefersTheSignallingAddress()
    {
        _caller.Stream.Configure(_caller.Settings with { SignallingAddress = IPAddress.Parse("127.0.0.3") });
        var stranger = _bench.AddSender(_caller, 1100, Elsewhere);
        _bench.Run(20);

        var nat = _bench.AddSender(_caller, 400, "127.0.0.3");
        _bench.Run(100);

        Assert.Equal([700], nat.Hears());
        Assert.Empty(stranger.Packets);
    }

    [Fact]
    public void Latch_WithOnlyAnUnfamiliarSource_TakesItAfterASecond()
    {
        var nat = _bench.AddSender(_caller, 400, Elsewhere);

        _bench.Run(100);

        Assert.Equal([400], _taker.Hears());
        Assert.Equal([700], nat.Hears());
    }

    [Fact]
    public void Nat_ThatRebinds_IsFollowedByItsSsrc()
    {
        var before = _bench.AddSender(_caller, 400);
        _bench.Run();

        before.Saying = null;
        var (stranger, after) = (_bench.AddSender(_caller, 1100), _bench.AddSender(_caller, 400));
        (after.Ssrc, after.Sequence, after.Timestamp) = (before.Ssrc, before.Sequence, before.Timestamp);
        _bench.Run(90);

        Assert.Equal([400], _taker.Hears());
        Assert.Equal([700], after.Hears());
        Assert.Empty(stranger.Packets);
    }

    [Fact]
    public void Latch_LongSilent_GivesWayButReturnsToItsFirstSource()
    {
        var first = _bench.AddSender(_caller, 400);
        _bench.Run();

        first.Saying = null;
        _bench.AddSender(_caller, 1100);
        _bench.Run(140);
        Assert.Empty(_taker.Hears());
        _bench.Run(40);
        Assert.Equal([1100], _taker.Hears());

        first.Saying = Sound.Tone(400, TimeSpan.FromSeconds(1));
        _bench.Run(60);
        Assert.Equal([400], _taker.Hears());
    }

    [Fact]
    public void Rtcp_FromAStranger_IsNoSignOfLife()
    {
        _bench.AddSender(_caller, 0).SendRtcp([0x80, 201, 0, 1, 0, 0, 0, 9]);
        _bench.Run(1);
        Assert.Null(_caller.Participant.LastPacketAt);

        _caller.SendRtcp([0x80, 201, 0, 1, 0, 0, 0, 9]);
        _bench.Run(1);
        Assert.Equal(_bench.Time.GetUtcNow(), _caller.Participant.LastPacketAt);
    }

    [Fact]
    public void Rtcp_FromALatchedNat_IsAnsweredAtItsPort()
    {
        var nat = _bench.AddSender(_caller, 400);
        nat.Ssrc = 9;
        _bench.Run();

        nat.SendRtcp([0x80, 201, 0, 1, 0, 0, 0, 9]);
        _bench.Run(200);

        Assert.NotEmpty(nat.Reports);
    }

    [Theory]
    [InlineData("127.0.0.1", false)]
    [InlineData("127.0.0.1", true)]
    [InlineData(Elsewhere, false)]
    public void Peer_SendingFromAnotherPortOrAddress_IsHeardAndGetsAudioAndReportsWhereItListens(string from, bool isMuxed)
    {
        _caller.Stream.Configure(_caller.Settings with { RtcpMux = isMuxed, SignallingAddress = IPAddress.Loopback });
        var outlet = _bench.AddSender(_caller, 400, from);
        outlet.Ssrc = 9;
        _bench.Run(100);

        outlet.SendRtcp([0x80, 201, 0, 1, 0, 0, 0, 9]);
        _caller.Reports.Clear();
        _bench.Run(400);

        Assert.Equal([400], _taker.Hears());
        Assert.Equal([700], _caller.Hears());
        Assert.NotEmpty(_caller.Reports);
    }

    [Fact]
    public void Stranger_ThatCameFirst_LosesToAPeerThatSendsFromAnotherPort()
    {
        var stranger = _bench.AddSender(_caller, 1100, Elsewhere);
        stranger.Ssrc = 9;
        _bench.Run(100);
        stranger.SendRtcp([0x80, 201, 0, 1, 0, 0, 0, 9]);
        Assert.Equal([700], _caller.Hears());

        _bench.AddSender(_caller, 400);
        _bench.Run(10);
        stranger.Packets.Clear();
        stranger.Reports.Clear();
        _bench.Run(400);

        Assert.Equal([400], _taker.Hears());
        Assert.Equal([700], _caller.Hears());
        Assert.Equal((0, 0), (stranger.Packets.Count, stranger.Reports.Count));
    }

    [Fact]
    public void Stranger_BesideASilentPeerThatHasNoNat_IsSentNothing()
    {
        _caller.Stream.Configure(_caller.Settings with { SignallingAddress = IPAddress.Loopback });
        var stranger = _bench.AddSender(_caller, 1100, Elsewhere);
        stranger.Ssrc = 9;
        _bench.Run(100);

        stranger.SendRtcp([0x80, 201, 0, 1, 0, 0, 0, 9]);
        _bench.Run(400);

        Assert.Equal([700], _caller.Hears());
        Assert.Equal((0, 0), (stranger.Packets.Count, stranger.Reports.Count));
    }

    [Fact]
    public void Stranger_BesideAPeerThatSendsOnlyReports_IsNotHeardButThePeersOtherAddressIs()
    {
        _caller.SendRtcp([0x80, 201, 0, 1, 0, 0, 0, 9]);
        var stranger = _bench.AddSender(_caller, 1100, Elsewhere);
        stranger.Ssrc = 10;
        _bench.Run(200);
        Assert.Empty(_taker.Hears());

        _bench.AddSender(_caller, 400, "127.0.0.3").Ssrc = 9;
        _bench.Run(100);

        Assert.Equal([400], _taker.Hears());
        Assert.Empty(stranger.Packets);
    }

    [Fact]
    public void OldAddress_StillSendingAfterTheMediaHasMoved_IsNotLatchedAgain()
    {
        _caller.Saying = Sound.Tone(400, TimeSpan.FromSeconds(1));
        var moved = _bench.AddSender(_caller, 0);
        moved.Saying = null;
        _bench.Run(10);

        _caller.Stream.Configure(moved.Settings);
        _bench.Run(40);

        Assert.Equal([700], moved.Hears());
    }
}
