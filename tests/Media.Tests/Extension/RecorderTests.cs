namespace Ng911.Media.Tests;

/// <summary>A new recorder is one class.</summary>
public sealed class RecorderTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Bench _bench = new();
    private readonly TrialRecorder _recorder = new();

    public void Dispose()
    {
        _bench.Dispose();
        _scratch.Dispose();
    }

    [Fact]
    public async Task TrialRecorder_BesideTheFiles_GetsEachPartysAudioSeparately()
    {
        var recording = _bench.Conference.Record(_scratch.PathOf("call"));
        _bench.Conference.AddRecorder(_recorder);
        var (caller, taker) = (_bench.Join("caller", 400), _bench.Join("taker", 700, Formats.G722));
        caller.Participant.Held = true;

        _bench.Run(50);
        await _bench.FinishAsync(recording);

        foreach (var (phone, own, other) in new[] { (caller, 400, 700), (taker, 700, 400) })
        {
            short[] voice = [.. _recorder.Voices[phone.Participant.Party]];
            Assert.Equal(16000, voice.Length);
            Assert.InRange(Sound.LevelOf(voice, own), 0.2, 0.3);
            Assert.InRange(Sound.LevelOf(voice, other), 0, 0.01);
        }

        Assert.Equal(1, _recorder.Ends);
        Assert.Equal(1, await Probe.SecondsAsync(recording.AudioPath));
    }

    [Fact]
    public void TrialRecorder_InATextAndVideoCall_GetsBothWithTheirSenders()
    {
        _bench.Conference.AddRecorder(_recorder);
        var caller = new RttPhone(_bench, "Ann");
        var camera = _bench.Connect(caller.Participant, MediaKind.Video, Formats.Vp8);

        caller.Type("Help");
        camera.Send(camera.Next(Formats.Vp8, [0x10, 1, 2]));
        _bench.Run(3);
        caller.Participant.SendText("Where?");

        Assert.Equal(["from Ann to : Help", "from  to Ann: Where?"], _recorder.Texts);
        Assert.Equal(["Ann Vp8 100102"], _recorder.Videos);
        Assert.Contains(camera.Reports, report => report[^12..] is [0x81, 206, ..]);
    }

    [Fact]
    public void TrialRecorder_RemovedDuringTheCall_EndsOnceAndGetsNoMore()
    {
        var caller = _bench.Join("caller", 400);
        _bench.Conference.AddRecorder(_recorder);
        _bench.Run(5);

        _bench.Conference.RemoveRecorder(_recorder);
        _bench.Run(5);
        _bench.Conference.Dispose();
        _bench.Conference.RemoveRecorder(_recorder);

        Assert.Equal(5 * 320, _recorder.Voices[caller.Participant.Party].Count);
        Assert.Equal(1, _recorder.Ends);
    }

    [Fact]
    public void TrialRecorder_AddedAfterTheCall_EndsAtOnce()
    {
        _bench.Conference.Dispose();

        _bench.Conference.AddRecorder(_recorder);

        Assert.Equal(1, _recorder.Ends);
    }

    [Fact]
    public void Recorder_ThatThrows_StopsNeitherTheOthersNorTheCall()
    {
        _bench.Conference.AddRecorder(new BrokenRecorder());
        _bench.Conference.AddRecorder(_recorder);
        var (caller, taker) = (_bench.Join("caller", 400), _bench.Join("taker"));
        var camera = _bench.Connect(caller.Participant, MediaKind.Video, Formats.Vp8);

        caller.Participant.SendText("Hello");
        camera.Send(camera.Next(Formats.Vp8, [0x10, 1, 2]));
        _bench.Run(30);
        _bench.Conference.Dispose();

        Assert.Equal([400], taker.Hears());
        Assert.Equal(30 * 320, _recorder.Voices[caller.Participant.Party].Count);
        Assert.Equal((1, 1, 1), (_recorder.Texts.Count, _recorder.Videos.Count, _recorder.Ends));
        Assert.True(_bench.Log.Errors.TryDequeue(out var error) && error.Contains("Oops"));
    }

    private sealed class TrialRecorder : IRecorder
    {
        public Dictionary<MediaParty, List<short>> Voices { get; } = [];

        public List<string> Texts { get; } = [];

        public List<string> Videos { get; } = [];

        public int Ends { get; private set; }

        public void WriteAudio(ReadOnlySpan<MediaParty> parties)
        {
            foreach (var party in parties)
            {
                Voices.TryAdd(party, []);
                Voices[party].AddRange(party.Voice.At(AudioFrame.Wideband));
            }
        }

        public void WriteText(TextAddress address, string text) =>
            Texts.Add($"from {address.Typist?.Label} to {address.OnlyTo?.Label}: {text}");

        public bool WriteVideo(MediaParty sender, in RtpPacket packet, PayloadFormat format, long index)
        {
            Videos.Add($"{sender.Label} {format.Codec} {Convert.ToHexString(packet.Payload)}");
            return true;
        }

        public void End() => Ends++;
    }

    private sealed class BrokenRecorder : IRecorder
    {
        public void WriteAudio(ReadOnlySpan<MediaParty> parties) => throw new InvalidOperationException("Oops");

        public void WriteText(TextAddress address, string text) => throw new InvalidOperationException("Oops");

        public bool WriteVideo(MediaParty sender, in RtpPacket packet, PayloadFormat format, long index) =>
            throw new InvalidOperationException("Oops");

        public void End() => throw new InvalidOperationException("Oops");
    }
}
