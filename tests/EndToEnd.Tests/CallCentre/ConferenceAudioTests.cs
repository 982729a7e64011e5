using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;

namespace Ng911.EndToEnd.Tests;

public class ConferenceAudioTests : CentreTest
{
    [Fact]
    public async Task HoldAndMute_ByApiOrByPhone_ChangeWhoHearsWhomWhileTheCallerIsStillRecorded()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        var call = await api.CallOfAsync(caller);
        await Task.WhenAll(ann.Line.HearsAsync([400], 700), caller.Line.HearsAsync([700], 400));

        await api.DoAsync($"PUT {call}/hold", new { held = true });
        await Task.WhenAll(ann.Line.HearsAsync([], 400), caller.Line.HearsAsync([], 700), caller.Line.HearsSpeechAsync());
        caller.Line.Play(Sounds.MuLaw(8000, 2500));
        await Eventually.True(async () => await Sounds.SecondsOfAsync(Recordings("*.wav").Single(), 2500) > 0.7);
        await api.DoAsync($"PUT {call}/hold", new { held = false });
        await Task.WhenAll(ann.Line.HearsAsync([400]), caller.Line.HearsAsync([700]));

        var annsLeg = (await api.DoAsync($"GET {call}"))["call"]!["parties"]![1]!["id"];
        await api.DoAsync($"PUT {call}/parties/{annsLeg}/mute", new { muted = true });
        await Task.WhenAll(ann.Line.HearsAsync([400]), caller.Line.HearsAsync([], 700));
        await api.DoAsync($"PUT {call}/parties/{annsLeg}/mute", new { muted = false });
        await caller.Line.HearsAsync([700]);

        await ann.Dialog.AskAsync("INVITE", [SdpType], ann.Line.Sdp + "a=sendonly\r\n");
        await Task.WhenAll(caller.Line.HearsAsync([], 700), caller.Line.HearsSpeechAsync());
        await ann.Dialog.AskAsync("INVITE", [SdpType], ann.Line.Sdp);
        await Task.WhenAll(ann.Line.HearsAsync([400]), caller.Line.HearsAsync([700]));

        await api.DoAsync($"POST {call}/release");
        await caller.Dialog.ExpectByeAsync();
        var recording = (await api.UntilAsync(call, detail => detail["recordings"]!.AsArray().Count > 0))["recordings"]![0]!;
        var wav = await File.ReadAllBytesAsync(Recordings("*.wav").Single());
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(wav)), (string?)recording["sha256"]);
        Assert.Matches(@"ng911_psap_media_ports\S* 0", await Site.Client.GetStringAsync(Site.Url("psap", "/metrics")));
    }

    [Fact]
    public async Task Supervisor_ListensWhispersAndBargesIn_IsHeardByNobodyTheCallTakerAndEveryone()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (sue, api) = await SeatAsync("sue", 1100, "supervisor");
        var (ann, annsApi) = await SeatAsync("ann", 700);
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        var call = await api.CallOfAsync(caller);
        Assert.Equal(403, await annsApi.StatusAsync($"PUT {call}/monitor", new { mode = "listen" }));

        await api.DoAsync($"PUT {call}/monitor", new { mode = "listen" });
        await sue.PickUpAsync();
        await sue.Line.HearsAsync([400, 700]);
        await Task.WhenAll(ann.Line.HearsAsync([400], 1100), caller.Line.HearsAsync([700], 1100));

        await api.DoAsync($"PUT {call}/monitor", new { mode = "whisper" });
        await ann.Line.HearsAsync([400, 1100]);
        await caller.Line.HearsAsync([700], 1100);

        await api.DoAsync($"PUT {call}/monitor", new { mode = "barge" });
        await caller.Line.HearsAsync([700, 1100]);
    }

    [Fact]
    public async Task CallTaker_AudioStopsThoughTheirPhoneAnswers_AnotherIsBroughtIn()
    {
        await Site.Add("psap", "Psapd", new { MediaTimeout = "00:00:03" }).StartAsync();
        var (ann, _) = await SeatAsync("ann", 700);
        var (bob, _) = await SeatAsync("bob", 1100);
        ann.Peer.Intercept = message => message.Method == "OPTIONS" && message.Reply(200) is not null;
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await ann.PickUpAsync();
        await caller.ConnectAsync();
        await caller.Line.HearsAsync([700]);

        ann.Line.Dispose();

        await bob.PickUpAsync();
        await caller.Line.HearsAsync([1100]);
    }

    [Fact]
    public async Task MixedCodecs_PcmuCallerWithBaresipOnOpusAndOnG722_AllHearEachOther()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var opus = Site.Own(await Baresip.RegisterAsync(Site.Sip("psap"), await Site.AddUserAsync("ann", "psap"), 700, "opus"));
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await caller.ConnectAsync();
        var g722 = Site.Own(await Baresip.RegisterAsync(Site.Sip("psap"), await Site.AddUserAsync("bob", "psap"), 1100, "g722"));
        var (_, api) = await SeatAsync("sue", 0, "supervisor");

        await api.DoAsync($"POST {await api.CallOfAsync(caller)}/parties", new { target = "bob" });

        await caller.Line.HearsAsync([700, 1100], 400);
        await Task.WhenAll(opus.HearsAsync(400), opus.HearsAsync(1100), g722.HearsAsync(400), g722.HearsAsync(700));
        Assert.Contains("audio decoder: opus", opus.Log);
        Assert.Contains("audio decoder: G722", g722.Log);
    }

    [Fact]
    public async Task Baresip_HoldsAndThenTransfersByRefer_TheCallerStaysWithTheColleague()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var ann = Site.Own(await Baresip.RegisterAsync(Site.Sip("psap"), await Site.AddUserAsync("ann", "psap"), 700));
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester);
        await caller.ConnectAsync();
        var (bob, api) = await SeatAsync("bob", 1100);
        await caller.Line.HearsAsync([700]);

        await ann.CommandAsync("hold");
        await caller.Line.HearsAsync([], 700);
        await ann.CommandAsync("transfer", $"sip:bob@{Site.Sip("psap")}");
        await bob.PickUpAsync();

        Assert.Equal(["remote-bye"], await api.TimelineAsync(await api.CallOfAsync(caller), "left"));
        await Task.WhenAll(caller.Line.HearsAsync([1100], 700), bob.Line.HearsAsync([400]));
    }

    [Fact]
    public async Task TextAndVideo_FromTheCaller_ReachTheCallTakerAndTheRecord()
    {
        await Site.Add("psap", "Psapd").StartAsync();
        var (ann, api) = await SeatAsync("ann", 700);
        UdpClient Socket() => Site.Own(new UdpClient(new IPEndPoint(IPAddress.Loopback, 0)));
        var (callersText, annsText, annsVideo, camera) = (Socket(), Socket(), Socket(), Ports.Free());
        string More(UdpClient text, int video) =>
            $"m=text {((IPEndPoint)text.Client.LocalEndPoint!).Port} RTP/AVP 98\r\na=rtpmap:98 t140/1000\r\n"
            + $"m=video {video} RTP/AVP 96\r\na=rtpmap:96 VP8/90000\r\n";
        var caller = Caller(400).Dial(Site.Sip("psap"), Rochester, More(callersText, camera));
        await ann.PickUpAsync(More(annsText, ((IPEndPoint)annsVideo.Client.LocalEndPoint!).Port));
        var answer = await caller.ConnectAsync();
        var call = await api.CallOfAsync(caller);

        byte[] typed = [0x80, 98, 0, 1, 0, 0, 0, 1, 0, 0, 0, 9, .. "helo\bp \u00e9\u2028"u8];
        var textPort = int.Parse(answer.Find(@"m=text (\d+)"), CultureInfo.InvariantCulture);
        callersText.Send(typed, new IPEndPoint(IPAddress.Loopback, textPort));
        Assert.Equal(["help \u00e9"], await api.TimelineAsync(call, "text"));
        await ReadsAsync(annsText, "\u00e9");
        await api.DoAsync($"POST {call}/text", new { text = "Where are you?" });
        await ReadsAsync(callersText, "Where are you?");
        await ChildProcess.OutputOfAsync(
            "ffmpeg", "-v", "error", "-re", "-f", "lavfi", "-i", "testsrc=size=160x120:rate=10:duration=2",
            "-c:v", "libvpx", "-deadline", "realtime", "-g", "5",
            "-payload_type", "96", "-f", "rtp",
            $"rtp://127.0.0.1:{answer.Find(@"m=video (\d+)")}?localaddr=127.0.0.1&localrtpport={camera}");
        await caller.Dialog.HangUpAsync();

        await api.UntilAsync(call, detail => detail["recordings"]!.AsArray().Count == 3);
        Assert.True(annsVideo.Available > 0);
        Assert.Contains("help \u00e9", await File.ReadAllTextAsync(Recordings("*.txt").Single()));
        Assert.Equal("vp8,160,120\n", await ChildProcess.OutputOfAsync(
            "ffprobe", "-v", "error", "-show_entries", "stream=codec_name,width,height", "-of", "csv=p=0",
            Recordings("*.webm").Single()));
    }

    private static Task ReadsAsync(UdpClient socket, string wanted)
    {
        List<byte> text = [];
        return Eventually.True(async () =>
        {
            text.AddRange(socket.Available > 0 ? (await socket.ReceiveAsync()).Buffer[12..] : []);
            return Encoding.UTF8.GetString([.. text]).Contains(wanted);
        });
    }
}
