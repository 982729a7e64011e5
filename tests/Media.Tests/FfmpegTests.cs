using System.Net;
using System.Net.NetworkInformation;

namespace Ng911.Media.Tests;

/// <summary>One ffmpeg sends into a conference on its real clock, and another receives what comes out.</summary>
public sealed class FfmpegTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly ErrorLog _log = new();
    private readonly MediaEngine _engine;
    private readonly Conference _conference;

    public FfmpegTests()
    {
        _engine = new MediaEngine(IPAddress.Loopback, 0, 0, TimeProvider.System, _log);
        _conference = _engine.CreateConference();
    }

    public void Dispose()
    {
        _engine.Dispose();
        _scratch.Dispose();
        Assert.Empty(_log.Errors);
    }

    [Theory]
    [InlineData(Codec.Pcmu, "pcm_mulaw -ar 8000", Codec.Opus, "opus/48000/2")]
    [InlineData(Codec.Pcma, "pcm_alaw -ar 8000", Codec.G722, "G722/8000")]
    [InlineData(Codec.G722, "g722 -ar 16000", Codec.Pcmu, "PCMU/8000")]
    [InlineData(Codec.Opus, "libopus -ar 48000 -ac 2 -b:a 32k -frame_duration 60", Codec.Pcma, "PCMA/8000")]
    public async Task Audio_FromOneCodecToAnother_KeepsItsPitchAndLevel(
        Codec sent, string encoder, Codec received, string rtpmap)
    {
        var caller = _conference.Join("caller");
        var heard = false;
        caller.Listen(frame => heard |= Sound.LevelOf(frame, 1000) > 0.05);
        using var sender = Send(caller, MediaKind.Audio, Formats.Of(sent), $"sine=1000 -c:a {encoder}");
        await Eventually.True(() => heard);

        var output = await ReceiveAsync(MediaKind.Audio, Formats.Of(received), rtpmap, "-t 1 -c:a pcm_s16le", "out.wav");

        // ffmpeg's sine is at an eighth of full scale, and 3 dB lower in stereo. The median passes over a busy machine's gaps.
        var levels = (await Probe.SamplesAsync(output)).Chunk(320).Select(frame => Sound.LevelOf(frame, 1000)).Order().ToList();
        Assert.InRange(levels[levels.Count / 2], 0.08, 0.14);
    }

    [Theory]
    [InlineData(Codec.H264, "libx264 -preset veryfast -tune zerolatency -pix_fmt yuv420p", "H264/90000", "h264")]
    [InlineData(Codec.Vp8, "libvpx -deadline realtime -cpu-used 8", "VP8/90000", "vp8")]
    public async Task Video_RelayedAndRecorded_DecodesWithItsTiming(Codec codec, string encoder, string rtpmap, string name)
    {
        var recording = _conference.Record(_scratch.PathOf("call"));
        var source = $"testsrc=size=322x242:rate=25 -g 10 -c:v {encoder}";
        using var sender = Send(_conference.Join("Caller"), MediaKind.Video, Formats.Of(codec), source);

        var format = Formats.Of(codec) with { PayloadType = 120 };
        var relayed = await ReceiveAsync(MediaKind.Video, format, rtpmap, "-frames:v 15 -c:v rawvideo", "out.nut");
        _conference.Dispose();

        Assert.Equal(["322", "242"], await Probe.ValuesAsync(relayed, "stream=width,height"));
        var recorded = (await recording.Finished).Single(file => file.Kind == MediaKind.Video).Path;
        var described = await Probe.ValuesAsync(recorded, "stream=codec_name,width,height:format_tags=title");
        Assert.Equal([name, "322", "242", "Caller"], described);
        var times = await Probe.NumbersAsync(recorded, "frame=pts_time");
        Assert.InRange(times.Length, 15, int.MaxValue);
        Assert.All(times.Index(), frame => Assert.Equal(0.04 * frame.Index, frame.Item, 3));
        Assert.Equal(times[^1], await Probe.SecondsAsync(recorded), 3);
        using var decoder = await ChildProcess.RunAsync("ffmpeg", "-v", "warning", "-i", recorded, "-f", "null", "-");
        Assert.Equal("", decoder.Errors);
    }

    private static ChildProcess Send(Participant participant, MediaKind kind, PayloadFormat format, string source)
    {
        var (stream, port) = (participant.Open(kind)!, Ports.Free());
        stream.Configure(new StreamSettings(new IPEndPoint(IPAddress.Loopback, port), [format]));
        var url = $"rtp://127.0.0.1:{stream.Port}?localaddr=127.0.0.1&localrtpport={port}&pkt_size=1000";
        var arguments = $"-v error -re -f lavfi -i {source} -payload_type {format.PayloadType} -f rtp {url}";
        return new ChildProcess("ffmpeg", arguments.Split(' '));
    }

    private async Task<string> ReceiveAsync(MediaKind kind, PayloadFormat format, string rtpmap, string options, string name)
    {
        var port = Ports.Free();
        _scratch.Write("in.sdp", $"""
            v=0
            c=IN IP4 127.0.0.1
            m={kind.ToString().ToLowerInvariant()} {port} RTP/AVP {format.PayloadType}
            a=rtpmap:{format.PayloadType} {rtpmap}

            """);
        var input = "-v error -protocol_whitelist file,udp,rtp -localaddr 127.0.0.1 -analyzeduration 600000 -fpsprobesize 0";
        using var receiver = new ChildProcess("ffmpeg", $"{input} -i in.sdp {options} {name}".Split(' '), _scratch.Folder);
        var host = IPGlobalProperties.GetIPGlobalProperties();
        await Eventually.True(() => host.GetActiveUdpListeners().Any(each => each.Port == port));
        _conference.Join("taker").Open(kind)!.Configure(new StreamSettings(new IPEndPoint(IPAddress.Loopback, port), [format]));

        Assert.True(await receiver.ExitAsync(30) == 0, receiver.Errors);
        return _scratch.PathOf(name);
    }
}
