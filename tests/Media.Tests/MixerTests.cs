namespace Ng911.Media.Tests;

public sealed class MixerTests : IDisposable
{
    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private readonly Bench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Mix_OfAllFourCodecs_GivesEachTheOthersAtTheirLevel()
    {
        int[] tones = [400, 700, 1100, 1500];
        PayloadFormat[] formats = [Formats.Pcmu, Formats.Pcma, Formats.G722, Formats.Opus];
        var phones = tones.Zip(formats, (hertz, format) => _bench.Join($"{hertz}", hertz, format)).ToList();

        _bench.Run();

        foreach (var (phone, own) in phones.Zip(tones))
        {
            Assert.Equal(tones.Except([own]), phone.Hears());
            Assert.All(tones.Except([own]), hertz => Assert.InRange(phone.LevelOf(hertz), 0.19, 0.3));
        }
    }

    [Theory]
    [InlineData(Codec.Pcmu)]
    [InlineData(Codec.Pcma)]
    public void Mix_OfTwoG711Legs_PassesEveryCodeUnchanged(Codec codec)
    {
        var format = Formats.Of(codec);
        var (caller, taker) = (_bench.Join("caller", 0, format), _bench.Join("taker", 0, format));

        // µ-law has two codes for zero.
        byte[] codes = [.. Enumerable.Range(0, 320).Select(code => (byte)(code == 0x7F ? 0xFF : code))];
        caller.Send(caller.Next(format, codes));
        _bench.Run(10);

        Assert.True(taker.Packets.SelectMany(packet => packet.Payload).ToArray().AsSpan().IndexOf(codes) >= 0);
    }

    [Fact]
    public void Resampling_BetweenBands_KeepsTheTelephoneBandAndMakesNoAliases()
    {
        var (wide, narrow) = (_bench.Join("wide", 6000, Formats.G722), _bench.Join("narrow", 3300));
        var other = _bench.Join("other", 0, Formats.G722);

        _bench.Run();

        Assert.InRange(other.LevelOf(6000), 0.2, 0.3);
        Assert.InRange(wide.LevelOf(3300), 0.2, 0.3);
        Assert.InRange(wide.LevelOf(8000 - 3300), 0, 0.005);
        Assert.InRange(narrow.LevelOf(8000 - 6000), 0, 0.005);
    }

    [Theory]
    [InlineData(Codec.Pcmu)]
    [InlineData(Codec.G722)]
    public void Mix_TooLoud_IsTurnedDownWithoutDistortion(Codec codec)
    {
        var listener = _bench.Join("listener", 0, Formats.Of(codec));
        _bench.Join("one").Saying = _bench.Join("two").Saying = Sound.Tone(500, Second, level: 0.9);

        _bench.Run();

        Assert.InRange(listener.LevelOf(500), 0.8, 1);
        Assert.InRange(listener.LevelOf(1500), 0, 0.02);
    }

    [Fact]
    public void Muted_Participant_IsNotHeardButHears()
    {
        var (caller, taker) = (_bench.Join("caller", 400), _bench.Join("taker", 700));

        taker.Participant.Muted = true;
        _bench.Run();

        Assert.Empty(caller.Hears());
        Assert.Equal([400], taker.Hears());
    }

    [Fact]
    public void Held_Participant_HearsOnlyItsMusicUntilResumed()
    {
        var (caller, taker, police) = (_bench.Join("caller", 400), _bench.Join("taker", 700), _bench.Join("police", 1100));

        caller.Participant.Held = true;
        caller.Participant.Play(Sound.Tone(2000, TimeSpan.FromMilliseconds(15)), loop: true);
        _bench.Run();
        Assert.Equal([2000], caller.Hears());
        Assert.Equal([1100], taker.Hears());

        caller.Participant.Held = false;
        caller.Participant.StopPlaying();
        _bench.Run();
        Assert.Equal([700, 1100], caller.Hears());
        Assert.Equal([400, 700], police.Hears());
    }

    [Fact]
    public void Whisper_ToTheCallTaker_ReachesTheCallerOnlyAfterBargeIn()
    {
        var (caller, taker, supervisor) = (_bench.Join("caller", 400), _bench.Join("taker", 700), _bench.Join("boss", 1100));

        supervisor.Participant.HeardOnlyBy = [taker.Participant];
        _bench.Run();
        Assert.Equal([700], caller.Hears());
        Assert.Equal([400, 1100], taker.Hears());
        Assert.Equal([400, 700], supervisor.Hears());

        supervisor.Participant.HeardOnlyBy = null;
        _bench.Run();
        Assert.Equal([700, 1100], caller.Hears());
    }

    [Fact]
    public void Play_ReplacedByAnother_FinishesOnlyTheSecondAndOnlyOnce()
    {
        var caller = _bench.Join("caller");
        List<string> finished = [];

        caller.Participant.Play(Sound.Tone(500, Second), finished: () => finished.Add("first"));
        _bench.Run(10);
        caller.Participant.Play(Sound.Tone(900, Second), finished: () => finished.Add("second"));
        _bench.Run(49);
        Assert.Equal([900], caller.Hears());
        Assert.Empty(finished);

        _bench.Run(60);
        Assert.Equal(["second"], finished);
        Assert.Empty(caller.Hears());
    }

    [Fact]
    public void Play_WithoutAnAudioStream_StillFinishes()
    {
        var finished = 0;
        _bench.Conference.Join("texter").Play(Sound.Silence(Second / 10), finished: () => finished++);
        _bench.Conference.Join("nothing").Play(Sound.Concat(), finished: () => finished++);

        _bench.Run();

        Assert.Equal(2, finished);
    }

    [Fact]
    public void Listen_ToANarrowbandLeg_GetsWidebandFramesUntilDisposed()
    {
        var caller = _bench.Join("caller", 400);
        _bench.Join("taker", 700);
        List<short[]> frames = [];

        using (caller.Participant.Listen(frame => frames.Add(frame.ToArray())))
        {
            _bench.Run(20);
        }

        _bench.Run(5);
        Assert.Equal(20, frames.Count);
        Assert.All(frames, frame => Assert.Equal(320, frame.Length));
        Assert.InRange(Sound.LevelOf(frames[^1], 400), 0.24, 0.26);
        Assert.InRange(Sound.LevelOf(frames[^1], 700), 0, 0.01);
    }
}
