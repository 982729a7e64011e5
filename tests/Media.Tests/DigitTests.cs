namespace Ng911.Media.Tests;

public sealed class DigitTests : IDisposable
{
    private readonly Bench _bench = new();
    private readonly Phone _caller;
    private string _pressed = "";

    public DigitTests()
    {
        _caller = _bench.Join("caller", 0, Formats.Pcmu, Formats.Events);
        _caller.Participant.DigitPressed += digit => _pressed += digit;
    }

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void Events_WithAnyPacketsLost_GiveEachPressOnce()
    {
        for (var surviving = 1; surviving < 32; surviving++)
        {
            _caller.Send(Press(11).Where((_, index) => ((surviving >> index) & 1) == 1));
            _bench.Run(10);
        }

        Assert.Equal(new string('#', 31), _pressed);
    }

    [Fact]
    public void Events_ReorderedAndDuplicated_GiveEachPressOnce()
    {
        var (one, two) = (Press(1), Press(2));

        _caller.Send(one[0], one[0], two[0], one[4], two[3], one[2], two[1]);
        _bench.Run(1);

        Assert.Equal("12", _pressed);
    }

    [Fact]
    public void Events_OfAPressTooLongForOneSegment_GiveOneDigit()
    {
        _caller.Send(_caller.Next(Formats.Events, [5, 10, 0xFF, 0xFF]));
        _caller.Timestamp += 0xFFFF;
        _caller.Send(_caller.Next(Formats.Events, [5, 0x8A, 0, 160]));
        _bench.Run(1);

        Assert.Equal("5", _pressed);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    public void Press_SentBothWays_IsReportedOnce(int framesBeforeEvent)
    {
        _caller.Saying = Sound.Concat(Keypad.ToneOf('7', Milliseconds(120)), Sound.Silence(Milliseconds(2000)));

        _bench.Run(framesBeforeEvent);
        _caller.Send(Press(7));
        _bench.Run();

        Assert.Equal("7", _pressed);
    }

    [Theory]
    [InlineData(1, 40, 0.2)]
    [InlineData(1.015, 60, 0.2)]
    [InlineData(0.985, 60, 0.2)]
    [InlineData(1, 500, 0.02)]
    public void Tones_WithinTolerance_GiveEveryKey(double tuning, int milliseconds, double level)
    {
        Assert.Equal("1123A456B789C*0#D", Detect(Keys("1123A456B789C*0#D", tuning, milliseconds, level)));
    }

    [Theory]
    [InlineData(1.045, 100, 0.2)]
    [InlineData(0.955, 100, 0.2)]
    [InlineData(1, 20, 0.2)]
    [InlineData(1, 100, 0.002)]
    public void Tones_MistunedShortOrFaint_GiveNothing(double tuning, int milliseconds, double level)
    {
        Assert.Equal("", Detect(Keys(Keypad.Grid, tuning, milliseconds, level)));
    }

    [Theory]
    [InlineData("en-us", "30")]
    [InlineData("en+f3", "70")]
    [InlineData("es+f5", "99")]
    public async Task Speech_OfAnyPitch_GivesNoDigit(string voice, string pitch)
    {
        using var scratch = new Scratch();
        var words = "Please hurry, there is a fire on Amsterdam Avenue and my neighbour is still inside. Oh, aaah, eee, help! ";
        var speech = string.Concat(Enumerable.Repeat(words, 3));
        var path = scratch.PathOf("speech.wav");
        await ChildProcess.OutputOfAsync("espeak-ng", "-v", voice, "-p", pitch, "-s", "120", "-w", path, speech);

        Assert.True(Sound.TryReadWav(File.ReadAllBytes(path), out var sound, out _));
        Assert.Equal("", Detect(sound));
    }

    [Fact]
    public void SendDigit_WithEventsNegotiated_FollowsRfc4733()
    {
        _caller.Participant.SendDigit('#');
        _bench.Run(12);

        var events = _caller.Packets.FindAll(packet => packet.PayloadType == 101);
        Assert.Equal(
            ["0B0A00A0", "0B0A0140", "0B0A01E0", "0B0A0280", "0B8A0320", "0B8A0320", "0B8A0320"],
            events.Select(packet => Convert.ToHexString(packet.Payload)));
        Assert.Single(events.DistinctBy(packet => packet.Timestamp));
        Assert.Same(events[0], Assert.Single(events, packet => packet.Marker));
        Packet.AssertConsecutive(_caller.Packets);
    }

    [Theory]
    [InlineData(Codec.Pcma, false)]
    [InlineData(Codec.G722, false)]
    [InlineData(Codec.Opus, false)]
    [InlineData(Codec.Opus, true)]
    public void SendDigit_ToAnotherConference_ArrivesInOrder(Codec codec, bool events)
    {
        PayloadFormat[] formats = events ? [Formats.Of(codec), Formats.Events with { ClockRate = 48000 }] : [Formats.Of(codec)];
        var (near, far) = _bench.Trunk(MediaKind.Audio, formats);
        var pressed = "";
        far.DigitPressed += digit => pressed += digit;

        "911x#d".ToList().ForEach(near.SendDigit);
        _bench.Run(70);

        Assert.Equal("911#D", pressed);
    }

    private static TimeSpan Milliseconds(int count) => TimeSpan.FromMilliseconds(count);

    private static Sound Keys(string keys, double tuning, int milliseconds, double level) => Sound.Concat(keys
        .Select(key => Keypad.Grid.IndexOf(key))
        .Select(place => new[] { tuning * Keypad.Rows[place / 4], tuning * Keypad.Columns[place % 4] })
        .SelectMany(pair => new[] { Sound.Chord(pair, Milliseconds(milliseconds), level), Sound.Silence(Milliseconds(41)) }));

    private static string Detect(Sound sound)
    {
        var detector = new DtmfDetector();
        return string.Concat(sound.At(8000).ToArray().Chunk(160).Select(frame => detector.Process(frame)));
    }

    private Packet[] Press(byte code)
    {
        _caller.Timestamp += 1600;
        byte[] end = [code, 0x8A, 1, 224];
        byte[][] payloads = [[code, 10, 0, 160], [code, 10, 1, 64], end, end, end];
        return [.. payloads.Select((payload, index) => _caller.Next(Formats.Events, payload) with { Marker = index == 0 })];
    }
}
