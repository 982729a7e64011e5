using System.Runtime.Versioning;

namespace Ng911.Media.Tests;

public sealed class RecordingTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Bench _bench = new();

    public void Dispose()
    {
        _bench.Dispose();
        _scratch.Dispose();
    }

    [Theory]
    [InlineData(Codec.Pcmu, "8000")]
    [InlineData(Codec.G722, "16000")]
    [UnsupportedOSPlatform("windows")]
    public async Task Audio_OfAConference_HasTheHeldAndTheAnnouncementButNotTheMuted(Codec codec, string rate)
    {
        var recording = _bench.Conference.Record(_scratch.PathOf("2026/call"));
        var caller = _bench.Join("caller", 400, Formats.Of(codec));
        _bench.Join("taker", 700);
        _bench.Join("supervisor", 1100).Participant.Muted = true;
        caller.Participant.Held = true;
        caller.Participant.Play(Sound.Tone(1500, TimeSpan.FromSeconds(1)), loop: true);
        _bench.Run(75);

        var file = Assert.Single(await _bench.FinishAsync(recording));

        Assert.Equal((recording.AudioPath, MediaKind.Audio, new FileInfo(file.Path).Length), (file.Path, file.Kind, file.Bytes));
        Assert.StartsWith(file.Sha256 + " ", await ChildProcess.OutputOfAsync("sha256sum", file.Path));
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(file.Path));
        Assert.Equal([rate, "1.500000"], await Probe.ValuesAsync(file.Path, "stream=sample_rate:format=duration"));
        var samples = await Probe.SamplesAsync(file.Path);
        Assert.Equal([400, 700, 1500], new[] { 400, 700, 1100, 1500 }.Where(hertz => Sound.LevelOf(samples, hertz) > 0.2));
        Assert.Null(recording.Fault);
    }

    [Fact]
    public async Task Audio_CopiedMidCall_Plays()
    {
        var recording = await RecordOneSecondAsync();

        File.Copy(recording.AudioPath, _scratch.PathOf("copy.wav"));

        Assert.Equal(1, await Probe.SecondsAsync(_scratch.PathOf("copy.wav")));
        Assert.InRange(Sound.LevelOf(await Probe.SamplesAsync(_scratch.PathOf("copy.wav")), 400), 0.22, 0.26);
        await _bench.FinishAsync(recording);
    }

    [Fact]
    public async Task Recover_AfterACrashBetweenAudioAndHeader_KeepsAllTheAudio()
    {
        var recording = await RecordOneSecondAsync();
        var crashed = _scratch.Write("crashed.wav", [.. File.ReadAllBytes(recording.AudioPath), .. new byte[8001]]);
        string[] others = [_scratch.Write("crashed.txt", "words"), _scratch.Write("crashed.video1.webm", "frames")];
        _scratch.Write("crashed2.video1.webm", "another call");

        var files = await Recording.RecoverAsync(_scratch.PathOf("crashed"));

        Assert.Equal([crashed, .. others], files.Select(file => file.Path));
        Assert.Equal(24000, (await Probe.SamplesAsync(crashed)).Length);
        Assert.Equal(await _bench.FinishAsync(recording), await Recording.RecoverAsync(_scratch.PathOf("call")));
        Assert.Empty(await Recording.RecoverAsync(_scratch.PathOf("no/such/call")));
    }

    [Fact]
    public async Task Disk_ThatIsMissingForAWhile_SetsTheFaultAndSparesTheCall()
    {
        var obstacle = _scratch.Write("disk", "a file where the folder should be");
        var recording = _bench.Conference.Record(_scratch.PathOf("disk/call"));
        var (_, taker) = (_bench.Join("caller", 400), _bench.Join("taker"));

        _bench.Run();
        await Eventually.True(() => _bench.Log.Errors.TryDequeue(out _));
        File.Delete(obstacle);
        _bench.Run(50);

        Assert.NotNull(recording.Fault);
        Assert.Equal([400], taker.Hears());
        Assert.Equal(1.6, await Probe.SecondsAsync(Assert.Single(await _bench.FinishAsync(recording)).Path));
    }

    [Fact]
    public async Task Record_OverAnEarlierRecording_LeavesItAlone()
    {
        var earlier = _scratch.Write("call.wav", "evidence");
        var recording = _bench.Conference.Record(_scratch.PathOf("call"));

        Assert.Empty(await _bench.FinishAsync(recording));

        Assert.Equal("evidence", File.ReadAllText(earlier));
        Assert.True(_bench.Log.Errors.TryDequeue(out _));
    }

    [Fact]
    public async Task Transcript_OfAConversation_HasTimesSpeakersAndCorrections()
    {
        var recording = _bench.Conference.Record(_scratch.PathOf("call"));
        var (caller, taker) = (new RttPhone(_bench, "Caller"), new RttPhone(_bench, "Ann\n"));

        caller.Participant.SendText("Please wait");
        caller.Type("fire at 12 Mian\b\b\bain");
        _bench.Run(150);
        taker.Type("Which \u001B[1mfloor?\r\n");
        _bench.Run(50);
        caller.Type("\b3🔥\b");
        _bench.Run(1);

        var files = await _bench.FinishAsync(recording);
        Assert.Equal(
            """
            2026-03-01T12:00:00.000Z System (to Caller): Please wait
            2026-03-01T12:00:00.020Z Caller: fire at 12 Main
            2026-03-01T12:00:03.020Z Ann: Which floor?
            2026-03-01T12:00:04.020Z Caller: ⌫3

            """,
            File.ReadAllText(files.Single(file => file.Kind == MediaKind.Text).Path));
        Assert.Equal(["pcm_s16le"], await Probe.ValuesAsync(recording.AudioPath, "stream=codec_name"));
    }

    [Fact]
    public async Task Video_ReorderedLossyAndJumping_KeepsEveryWholeFrameAtItsTime()
    {
        var recording = _bench.Conference.Record(_scratch.PathOf("call"));
        var caller = _bench.Connect(_bench.Conference.Join("caller"), MediaKind.Video, Formats.Vp8);
        for (var frame = 0; frame < 6; frame++)
        {
            caller.Timestamp += frame == 5 ? 90_000_000u : 9000;
            var start = caller.Next(Formats.Vp8, [0x10, (byte)(frame == 1 ? 0x10 : 0x11), 0, 0, 0x9D, 0x01, 0x2A, 64, 0, 48, 0]);
            var middle = caller.Next(Formats.Vp8, [0, 1, 2]);
            var end = caller.Next(Formats.Vp8, [0, 3]) with { Marker = true };
            caller.Send(frame switch { 2 => [end, start, middle], 3 => [start, end], _ => [start, middle, end] });
            _bench.Run(5);
        }

        var video = (await _bench.FinishAsync(recording)).Single(file => file.Kind == MediaKind.Video);

        Assert.Equal(_scratch.PathOf("call.video1.webm"), video.Path);
        var timesAndSizes = await Probe.NumbersAsync(video.Path, "packet=pts_time,size");
        Assert.Equal("0 13 0.1 13 0.3 13 0.4 13", string.Join(' ', timesAndSizes));
    }

    private async Task<Recording> RecordOneSecondAsync()
    {
        var recording = _bench.Conference.Record(_scratch.PathOf("call"));
        _bench.Join("caller", 400);
        _bench.Run(50);
        await Eventually.True(() =>
            File.Exists(recording.AudioPath) && File.ReadAllBytes(recording.AudioPath) is { Length: 16044 } file
            && BitConverter.ToInt32(file, 40) == 16000);
        return recording;
    }
}
