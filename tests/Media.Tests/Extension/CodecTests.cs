namespace Ng911.Media.Tests;

/// <summary>A new codec is one class and one row of the table.</summary>
public sealed class CodecTests : IDisposable
{
    private readonly CodecTable _table;
    private readonly Bench _bench;
    private int _created;
    private int _warmUps;

    public CodecTests()
    {
        var row = new CodecDefinition(MediaKind.Audio, 120, "X-Trial", 8000) { Create = Create, WarmUp = WarmUp };
        _table = new CodecTable([.. CodecTable.Default.Rows, row]);
        _bench = new Bench(codecs: _table);
    }

    public void Dispose() => _bench.Dispose();

    [Fact]
    public void DefaultTable_AsSdpShowsIt_HasTheReleasedFormatsInOrder()
    {
        var lines = CodecTable.Default.Rows.Select(row =>
            $"{row.Kind} {row.PayloadType} {row.Encoding}/{row.ClockRate}/{row.Channels} {row.Parameters}".TrimEnd());

        string[] released =
        [
            "Audio 0 PCMU/8000/1", "Audio 8 PCMA/8000/1", "Audio 9 G722/8000/1", "Audio 111 opus/48000/2 useinbandfec=1",
            "Audio 101 telephone-event/8000/1 0-15", "Audio 110 telephone-event/48000/1 0-15",
            "Text 100 red/1000/1 98/98/98", "Text 98 t140/1000/1", "Video 96 H264/90000/1", "Video 97 VP8/90000/1",
        ];
        Assert.Equal(released, lines.Intersect(released));
    }

    [Theory]
    [InlineData("pcmu", Codec.Pcmu)]
    [InlineData("PCMA", Codec.Pcma)]
    [InlineData("g722", Codec.G722)]
    [InlineData("OPUS", Codec.Opus)]
    [InlineData("telephone-event", Codec.TelephoneEvent)]
    [InlineData("T140", Codec.T140)]
    [InlineData("RED", Codec.Red)]
    [InlineData("h264", Codec.H264)]
    [InlineData("vp8", Codec.Vp8)]
    [InlineData("x-trial", Codec.Other)]
    public void Encoding_InAnyLetterCase_FindsItsRow(string encoding, Codec expected)
    {
        var format = _table.FormatOf(96, encoding, 8000);

        Assert.Equal(expected, format.Codec);
        Assert.Equal(encoding, _table.Find(format)!.Encoding, ignoreCase: true);
    }

    [Fact]
    public void TrialCodec_BesideG722_IsHeardBothWays()
    {
        var (caller, taker) = (_bench.Join("caller", 400, Trial(120, step: 1)), _bench.Join("taker", 700, Formats.G722));

        _bench.Run();

        Assert.Equal([700], caller.Hears());
        Assert.Equal([400], taker.Hears());
        Assert.All(caller.Packets, packet => Assert.Equal((120, 160), (packet.PayloadType, packet.Payload.Length)));
        Assert.Equal(1, _warmUps);
    }

    [Fact]
    public void TrialCodec_ConfiguredAgain_IsKeptUnlessItsLayoutChanges()
    {
        var caller = _bench.Join("caller", 0, Trial(120, step: 1));
        caller.SkipsDecoding = true;
        var before = _created;

        caller.Stream.Configure(caller.Settings with { Formats = [Trial(121, step: 1)] });
        _bench.Run(1);
        Assert.Equal(before, _created);

        caller.Stream.Configure(caller.Settings with { Formats = [Trial(122, step: 8), Trial(121, step: 1)] });
        _bench.Run(1);
        Assert.Equal(before + 1, _created);
        Assert.Equal([(121, 160), (122, 20)], caller.Packets.Select(packet => (packet.PayloadType, packet.Payload.Length)));
    }

    [Fact]
    public void TrialCodec_WithManySamplesInEachByte_PlaysALongPacketWhole()
    {
        var format = Trial(120, step: 8);
        var (caller, taker) = (_bench.Join("caller", 0, format), _bench.Join("taker", 0, format));

        // 600 ms, the most that the jitter buffer holds.
        caller.Send(caller.Next(format, [.. Enumerable.Repeat((byte)50, 600)]));
        _bench.Run(32);

        Assert.Equal(600, taker.Packets.SelectMany(packet => packet.Payload).Count(code => code == 50));
    }

    [Fact]
    public void Codec_ThatIsNotInTheTable_IsSkipped()
    {
        var unknown = new PayloadFormat(99, Codec.Other, 8000) { Encoding = "X-Unknown" };
        var (caller, taker) = (_bench.Join("caller", 0, unknown, Formats.Pcmu), _bench.Join("taker", 700));

        caller.Send(caller.Next(unknown, new byte[160]));
        _bench.Run();

        Assert.Equal([700], caller.Hears());
        Assert.All(taker.Heard, sample => Assert.Equal(0, sample));
    }

    private PayloadFormat Trial(int payloadType, int step) =>
        _table.FormatOf(payloadType, "x-trial", 8000) with { Parameters = $"step={step}" };

    private TrialCodec Create(PayloadFormat format)
    {
        _created++;
        return new TrialCodec(TrialCodec.StepOf(format));
    }

    private void WarmUp()
    {
        Assert.False(_bench.Conference.Gate.IsHeldByCurrentThread);
        _warmUps++;
    }

    /// <summary>Sends the high byte of one sample in every <paramref name="step"/>.</summary>
    private sealed class TrialCodec(int step) : AudioCodec(AudioFrame.Narrowband, 8000)
    {
        public static int StepOf(PayloadFormat format) => int.TryParse(format.Parameter("step"), out var step) ? step : 1;

        public override bool CanHandle(PayloadFormat format) => StepOf(format) == step;

        public override TimeSpan DurationOf(ReadOnlySpan<byte> payload) => MediaClock.TimeOf(payload.Length * step, SampleRate);

        public override int Decode(ReadOnlySpan<byte> payload, Span<short> samples)
        {
            for (var index = 0; index < payload.Length; index++)
            {
                samples.Slice(index * step, step).Fill((short)(payload[index] << 8));
            }

            return payload.Length * step;
        }

        public override int Encode(ReadOnlySpan<short> frame, Span<byte> payload)
        {
            for (var index = 0; index < frame.Length / step; index++)
            {
                payload[index] = (byte)(frame[index * step] >> 8);
            }

            return frame.Length / step;
        }
    }
}
