namespace Ng911.Media.Tests;

/// <summary>A new detector is one class.</summary>
public sealed class DetectorTests : IDisposable
{
    private static readonly TimeSpan Beep = TimeSpan.FromMilliseconds(200);

    private readonly Bench _bench = new();
    private readonly List<int> _found = [];

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData(Codec.Pcmu)]
    [InlineData(Codec.G722)]
    public void TrialDetector_OnAHeldAndMutedCaller_ReportsOnlyItsTonesOutsideTheLock(Codec codec)
    {
        var caller = _bench.Join("caller", 0, Formats.Of(codec));
        _bench.Join("taker", 1400);
        caller.Participant.Held = true;
        caller.Participant.Muted = true;
        var (mark, space) = (Sound.Tone(1400, Beep), Sound.Tone(1800, Beep));
        caller.Saying = Sound.Concat(space, mark, space, Sound.Silence(Beep));
        caller.Participant.Detect(new TrialDetector(), hertz =>
        {
            Assert.False(_bench.Conference.Gate.IsHeldByCurrentThread);
            _found.Add(hertz);
        });

        _bench.Run(40);

        Assert.Equal([1800, 1400, 1800], _found);
    }

    [Fact]
    public void TrialDetector_AfterItIsRemoved_ReportsNothing()
    {
        var caller = _bench.Join("caller", 1400);
        using (caller.Participant.Detect(new TrialDetector(), _found.Add))
        {
            _bench.Run(10);
        }

        caller.Saying = Sound.Tone(1800, Beep);
        _bench.Run(10);

        Assert.Equal([1400], _found);
    }

    [Fact]
    public void Detector_ThatThrows_StopsNeitherTheOthersNorTheAudio()
    {
        var (caller, taker) = (_bench.Join("caller", 1400), _bench.Join("taker"));
        caller.Participant.Detect(new BrokenDetector(), _found.Add);
        caller.Participant.Detect(new TrialDetector(), _found.Add);

        _bench.Run();

        Assert.Equal([1400], _found);
        Assert.Equal([1400], taker.Hears());
        Assert.True(_bench.Log.Errors.TryDequeue(out var error) && error.Contains("Oops"));
    }

    [Fact]
    public void KeyTones_AfterTheStreamIsReopened_AreReportedOnce()
    {
        var participant = _bench.Conference.Join("caller");
        var pressed = "";
        participant.DigitPressed += digit => pressed += digit;
        participant.Open(MediaKind.Audio)!.Dispose();

        _bench.Connect(participant, MediaKind.Audio, Formats.Pcmu).Saying = Keypad.ToneOf('5', Beep);
        _bench.Run(10);

        Assert.Equal("5", pressed);
    }

    /// <summary>Reports each change between a textphone's two frequencies.</summary>
    private sealed class TrialDetector : IDetector<int>
    {
        private int _current;

        public int SampleRate => AudioFrame.Wideband;

        public bool TryDetect(ReadOnlySpan<short> frame, out int result)
        {
            result = Sound.LevelOf(frame, 1400) > Sound.LevelOf(frame, 1800) ? 1400 : 1800;
            if (result == _current || Sound.LevelOf(frame, result) < 0.15)
            {
                return false;
            }

            _current = result;
            return true;
        }
    }

    private sealed class BrokenDetector : IDetector<int>
    {
        public int SampleRate => AudioFrame.Narrowband;

        public bool TryDetect(ReadOnlySpan<short> frame, out int result) => throw new InvalidOperationException("Oops");
    }
}
