using System.Net;
using static Ng911.Media.Tests.SrtpBytes;

namespace Ng911.Media.Tests;

public sealed class SrtpStreamTests : IDisposable
{
    private readonly Bench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Audio_OverAProtectedTrunk_IsHeardAndReportedOn(bool rtcpMux)
    {
        var (near, far, stream) = Trunk(MediaKind.Audio, Formats.Pcmu, rtcpMux);
        var listener = _bench.Connect(far.Join("listener"), MediaKind.Audio, Formats.Pcmu);
        near.Play(Sound.Tone(400, TimeSpan.FromSeconds(1)), loop: true);

        _bench.Run(800);

        Assert.Equal([400], listener.Hears());
        Assert.NotNull(stream.Statistics.RoundTrip);
        Assert.Equal(0, stream.Statistics.Rejected);
    }

    [Fact]
    public void Text_OverAProtectedTrunk_Arrives()
    {
        var (near, far, _) = Trunk(MediaKind.Text, Formats.T140);
        var reader = _bench.Connect(far.Join("reader"), MediaKind.Text, Formats.T140);

        near.SendText("help", "caller");
        _bench.Run(60);

        Assert.Contains("help", System.Text.Encoding.UTF8.GetString([.. reader.Packets.SelectMany(packet => packet.Payload)]));
    }

    [Fact]
    public void Video_RelayedOutOfOrderAndAcrossNewKeys_ArrivesWhole()
    {
        var camera = _bench.Connect(_bench.Conference.Join("camera"), MediaKind.Video, Formats.Vp8);
        var screen = _bench.Connect(_bench.Conference.Join("screen"), MediaKind.Video, Formats.Vp8);
        foreach (var key in new[] { Key(1), Key(3) })
        {
            using var receiver = new SrtpReceiver(key);
            screen.Stream.Configure(screen.Settings with { Srtp = new(key, Key(2)) });
            screen.Packets.Clear();
            var film = Enumerable.Range(0, 3).Select(at => camera.Next(Formats.Vp8, [0x10, 1, (byte)at])).ToList();

            camera.Send(film[0], film[2], film[1]);
            _bench.Run(1);

            Assert.Equal([0, 2, 1], screen.Packets.Select(packet => (int)receiver.Open(packet.ToBytes())[^1]));
        }
    }

    [Fact]
    public void Latch_PacketsWithoutTheKey_NeverMoveIt()
    {
        var signalled = WithoutDecoding(_bench.Join("caller"));
        var (stranger, behindNat) = (_bench.AddSender(signalled, 900), WithoutDecoding(_bench.AddSender(signalled, 0)));
        signalled.Stream.Configure(signalled.Settings with { Srtp = new(Key(1), Key(2)) });
        using var sender = new SrtpSender(Key(2));

        _bench.Run(100);
        Assert.Null(signalled.Participant.LastPacketAt);
        Assert.Equal(100, signalled.Stream.Statistics.Rejected);

        for (var frame = 0; frame < 10; frame++)
        {
            behindNat.SendRaw(sender.Protect(behindNat.Next(Formats.Pcmu, new byte[160]).ToBytes()));
            signalled.Send(signalled.Next(Formats.Pcmu, new byte[160]));
            _bench.Run(1);
        }

        Assert.Empty(stranger.Packets);
        Assert.Equal(7, behindNat.Packets.Count);
    }

    [Fact]
    public void Configure_WithTheSameKeysAndThenOthers_BreaksTheNumberingOnlyForOthersAndNeverRepeatsIt()
    {
        var phone = WithoutDecoding(_bench.Join("caller"));

        foreach (var fill in new byte[] { 1, 1, 3, 1 })
        {
            phone.Stream.Configure(phone.Settings with { Srtp = new(Key(fill), Key(2)) });
            _bench.Run(5);
        }

        Packet.AssertConsecutive(phone.Packets[..10]);
        Assert.Equal([10, 5, 5], phone.Packets.CountBy(packet => packet.Ssrc).Select(source => source.Value));
    }

    [Fact]
    public void PeersOldKey_AfterANewOffer_WorksUntilJustAfterTheNewOneIsUsed()
    {
        var phone = WithoutDecoding(_bench.Join("caller"));
        using SrtpSender old = new(Key(2)), next = new(Key(4));
        bool IsTaken(SrtpSender sender)
        {
            var before = phone.Stream.Statistics.Received;
            phone.SendRaw(sender.Protect(phone.Next(Formats.Pcmu, new byte[160]).ToBytes()));
            _bench.Run(1);
            return phone.Stream.Statistics.Received > before;
        }

        phone.Stream.Configure(phone.Settings with { Srtp = new(Key(1), Key(2)) });
        Assert.Equal([true, false], [IsTaken(old), IsTaken(next)]);

        phone.Stream.Configure(phone.Settings with { Srtp = new(Key(3), Key(4)) });
        _bench.Run(100);
        Assert.Equal([true, true, true], [IsTaken(old), IsTaken(next), IsTaken(old)]);

        _bench.Run(50);
        Assert.Equal([false, true], [IsTaken(old), IsTaken(next)]);
    }

    [Fact]
    public void Tick_OfAProtectedCall_AllocatesNothing()
    {
        var (_, _, stream) = Trunk(MediaKind.Audio, Formats.Pcmu);
        _bench.Run(200);

        var before = GC.GetAllocatedBytesForCurrentThread();
        for (var frame = 0; frame < 500; frame++)
        {
            _bench.Engine.Tick();
        }

        // Less than one object for every ten packets: only the runtime's own work is left.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 2000);
        Assert.InRange(stream.Statistics.Received, 690, 700);
    }

    private static Phone WithoutDecoding(Phone phone)
    {
        phone.SkipsDecoding = true;
        return phone;
    }

    private (Participant Near, Conference Far, RtpStream Stream) Trunk(
        MediaKind kind, PayloadFormat format, bool rtcpMux = false)
    {
        var farConference = _bench.Engine.CreateConference();
        var (near, far) = (_bench.Conference.Join("far side"), farConference.Join("near side"));
        foreach (var (from, to, keys) in new[] { (near, far, new SrtpKeys(Key(1), Key(2))), (far, near, new(Key(2), Key(1))) })
        {
            var remote = new IPEndPoint(IPAddress.Loopback, to.Open(kind)!.Port);
            from.Open(kind)!.Configure(new StreamSettings(remote, [format]) { Srtp = keys, RtcpMux = rtcpMux });
        }

        return (near, farConference, near.Open(kind)!);
    }
}
