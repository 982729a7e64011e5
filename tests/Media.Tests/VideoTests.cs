namespace Ng911.Media.Tests;

public sealed class VideoTests : IDisposable
{
    private readonly Bench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Relay_OfTheCaller_ReachesAllWithItsCodecUnderTheirPayloadType()
    {
        var (caller, taker) = (Join(Formats.Vp8), Join(Formats.H264, Formats.Vp8 with { PayloadType = 120 }));
        var (police, other) = (Join(Formats.Vp8), Join(Formats.H264));

        SendVideo(3, caller, police, taker);

        Assert.Equal([120, 120, 120], taker.Packets.Select(packet => packet.PayloadType));
        Assert.Equal([caller.Ssrc], Cameras(taker));
        Assert.Equal([caller.Ssrc], Cameras(police));
        Assert.Empty(other.Packets);
    }

    [Fact]
    public void Relay_WhenTheCallTakerLeaves_ShowsTheCallerTheNextWithoutABreak()
    {
        var (caller, taker, police) = (Join(Formats.Vp8), Join(Formats.Vp8), Join(Formats.Vp8));
        (police.Sequence, police.Timestamp) = (20000, 123456789);

        SendVideo(5, taker, police);
        taker.Participant.Dispose();
        SendVideo(5, police);

        Assert.Equal([taker.Ssrc, police.Ssrc], Cameras(caller));
        Packet.AssertConsecutive(caller.Packets);
        Assert.Equal([3600u], Packet.TimestampSteps(caller.Packets).Distinct());
        Assert.Contains(police.Reports, AsksForKeyFrame);
    }

    [Fact]
    public void Relay_DuringHold_StopsBothWaysAndResumesWithoutAGap()
    {
        var (caller, taker) = (Join(Formats.Vp8), Join(Formats.Vp8));

        SendVideo(3, caller, taker);
        caller.Participant.Held = true;
        SendVideo(10, caller, taker);
        caller.Participant.Held = false;
        SendVideo(3, caller, taker);

        Assert.Equal((6, 6), (caller.Packets.Count, taker.Packets.Count));
        Packet.AssertConsecutive(taker.Packets);
    }

    [Fact]
    public void Relay_OfALossyStream_LetsTheViewerSeeTheLoss()
    {
        var (caller, taker) = (Join(Formats.Vp8), Join(Formats.Vp8));

        SendVideo(1, caller);
        caller.Sequence++;
        SendVideo(1, caller);

        Assert.Equal(2, (ushort)(taker.Packets[1].Sequence - taker.Packets[0].Sequence));
    }

    [Fact]
    public void Viewer_ThatJoinsLate_HasAKeyFrameAskedForUntilOneComes()
    {
        var caller = Join(Formats.Vp8);
        SendVideo(5, caller);
        Assert.DoesNotContain(caller.Reports, AsksForKeyFrame);

        Join(Formats.Vp8);
        SendVideo(15, caller);
        Assert.Equal(2, caller.Reports.Count(AsksForKeyFrame));

        caller.Send(caller.Next(Formats.Vp8, [0x10, 0, 0, 0, 0, 0]));
        SendVideo(40, caller);
        Assert.Equal(2, caller.Reports.Count(AsksForKeyFrame));
    }

    [Theory]
    [InlineData("81CE0002 00000009 00000001")]
    [InlineData("84CE0004 00000009 00000000 00000001 01000000")]
    public void Feedback_FromAViewer_ReachesTheCamera(string feedback)
    {
        var (caller, taker) = (Join(Formats.Vp8), Join(Formats.Vp8));
        caller.Send(caller.Next(Formats.Vp8, [0x10, 0, 0, 0, 0, 0]));
        SendVideo(30, caller);
        Assert.DoesNotContain(caller.Reports, AsksForKeyFrame);

        taker.SendRtcp(Convert.FromHexString(("80C90001 00000009" + feedback).Replace(" ", "")));
        SendVideo(2, caller);

        var request = Assert.Single(caller.Reports, AsksForKeyFrame);
        Assert.Equal($"{caller.Ssrc:X8}", Convert.ToHexString(request[^4..]));
    }

    private static bool AsksForKeyFrame(byte[] report) => report[^12..] is [0x81, 206, 0, 2, ..];

    private static IEnumerable<uint> Cameras(Phone viewer) =>
        viewer.Packets.Select(packet => BitConverter.ToUInt32(packet.Payload, 2)).Distinct();

    private Phone Join(params PayloadFormat[] formats)
    {
        var phone = _bench.Connect(_bench.Conference.Join("party"), MediaKind.Video, formats);
        phone.Format = formats[^1];
        return phone;
    }

    /// <summary>Sends one-packet VP8 delta frames at 25 a second, each naming its camera.</summary>
    private void SendVideo(int frames, params Phone[] cameras)
    {
        for (var frame = 0; frame < frames; frame++)
        {
            foreach (var camera in cameras)
            {
                camera.Send(camera.Next(camera.Format, [0x10, 1, .. BitConverter.GetBytes(camera.Ssrc)]) with { Marker = true });
                camera.Timestamp += 3600;
            }

            _bench.Run(2);
        }
    }
}
