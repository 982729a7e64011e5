using CsCheck;

namespace Ng911.Media.Tests;

public sealed class JitterBufferTests
{
    private const int Hertz = 310;

    private static readonly short[] Tone = Sound.Tone(Hertz, TimeSpan.FromSeconds(100)).At(8000).ToArray();

    [Theory]
    [InlineData(10)]
    [InlineData(20)]
    [InlineData(30)]
    [InlineData(60)]
    [InlineData(120)]
    public void Playout_OfAnyPacketTime_IsUnbroken(int milliseconds)
    {
        var heard = Play(Stream(milliseconds, seconds: 6), 6);

        Assert.All(heard.Skip(4), frame => Assert.InRange(frame.Level, 0.2, 0.3));
        Assert.InRange(heard[^10].Delay.TotalMilliseconds, 0, milliseconds + 40);
    }

    [Fact]
    public void Playout_WithJitterAndReordering_AdaptsUntilNothingIsMissed()
    {
        Seeded.ForAll(Gen.Int[0, 100].Array[500], delays =>
        {
            // Each packet holds one level of its own, so that a missed one cannot be concealed.
            var sent = Stream(20, seconds: 10).Select((each, index) => each with
            {
                At = each.At + delays[index],
                Packet = each.Packet with { Payload = [.. Enumerable.Repeat((byte)(index % 100), 160)] },
            });

            var codes = Play(sent, 10).Select(frame => (int)frame.LastCode).ToList()[250..];

            var inTurn = codes.Zip(codes.Skip(1)).Count(pair => pair.Second == (pair.First + 1) % 100);
            Assert.InRange(inTurn, 240, 250);
        }, count: 20);
    }

    [Fact]
    public void Playout_WithOneLossInTen_ConcealsWithoutGapsOrDelay()
    {
        var heard = Play(Stream(20, seconds: 6).Where(each => each.Index % 10 != 0), 6);

        Assert.All(heard.Skip(4), frame => Assert.InRange(frame.Level, 0.2, 0.3));
        Assert.InRange(heard[^10].Delay.TotalMilliseconds, 0, 60);
    }

    [Fact]
    public void Playout_WhenPacketsStop_FadesToSilence()
    {
        var heard = Play(Stream(20, seconds: 1), 2);

        Assert.All(heard.Skip(58), frame => Assert.Equal(0, frame.Level));
    }

    [Theory]
    [InlineData(0.99)]
    [InlineData(1.01)]
    public void Playout_WithADriftingClock_KeepsTheDelayShortAndTheSoundWhole(double pace)
    {
        var heard = Play(Stream(20, seconds: 92).Select(each => each with { At = each.At * pace }), 90);

        Assert.All(heard, frame => Assert.InRange(frame.Delay.TotalMilliseconds, 0, 120));
        Assert.All(heard.Skip(4), frame => Assert.InRange(frame.Level, 0.12, 0.3));
    }

    [Fact]
    public void Playout_AfterAStallAndItsBurst_IsBoundedAndCatchesUp()
    {
        var sent = Stream(20, seconds: 16).Select(each => each with { At = each.At is > 1000 and < 3000 ? 3000 : each.At });

        var heard = Play(sent, 16);

        Assert.All(heard, frame => Assert.InRange(frame.Delay.TotalMilliseconds, 0, 620));
        Assert.InRange(heard[^10].Delay.TotalMilliseconds, 0, 60);
    }

    [Theory]
    [InlineData(1_000_000)]
    [InlineData(-1_000_000)]
    [InlineData(4000)]
    [InlineData(-800)]
    [InlineData(int.MinValue)]
    public void Playout_AcrossATimestampJump_IsUnbroken(int jump)
    {
        var sent = Stream(20, seconds: 3).Select(each =>
            each.Index < 50 ? each : each with { Packet = each.Packet with { Timestamp = each.Packet.Timestamp + (uint)jump } });

        Assert.All(Play(sent, 3).Skip(4), frame => Assert.InRange(frame.Level, 0.2, 0.3));
    }

    [Fact]
    public void Playout_OfTalkSpurts_KeepsThePausesAndLosesNoSpeech()
    {
        var heard = Play(Stream(20, seconds: 6).Where(each => each.At % 1000 < 500), 6);

        Assert.InRange(heard.Count(frame => frame.Level > 0.2), 150, 165);
        Assert.All(heard, frame => Assert.InRange(frame.Delay.TotalMilliseconds, 0, 60));
    }

    [Theory]
    [InlineData(160)]
    [InlineData(320)]
    public void Playout_OfG722_IsTheSameAtEitherRateOfTimestamps(int step)
    {
        var (sender, receiver, buffer, voice) = (new G722Codec(), new G722Codec(), new JitterBuffer(), new AudioFrame());
        for (var index = 0; index < 200; index++)
        {
            var payload = new byte[160];
            sender.Encode(Tone.AsSpan(index * 320, 320), payload);
            buffer.Add(new Packet(9, 0, (uint)(index * step), 1, payload).View, index + 1, receiver);
            buffer.ReadFrame(voice);

            Assert.InRange(buffer.Delay.TotalMilliseconds, 0, 60);
        }

        Assert.InRange(Sound.LevelOf(voice.At(16000), 2 * Hertz), 0.2, 0.3);
    }

    private static IEnumerable<Sent> Stream(int milliseconds, int seconds) =>
        Enumerable.Range(0, seconds * 1000 / milliseconds).Select(index =>
        {
            var payload = new byte[8 * milliseconds];
            G711Codec.MuLaw.Encode(Tone.AsSpan(index * payload.Length, payload.Length), payload);
            var timestamp = (uint)((index * payload.Length) - 8000);
            return new Sent(index + 1, index * milliseconds, new Packet(0, 0, timestamp, 1, payload));
        });

    private static List<(double Level, TimeSpan Delay, byte LastCode)> Play(IEnumerable<Sent> packets, int seconds)
    {
        var (buffer, voice, network) = (new JitterBuffer(), new AudioFrame(), new Queue<Sent>(packets.OrderBy(each => each.At)));
        List<(double, TimeSpan, byte)> heard = [];
        for (var now = 0; now < 1000 * seconds; now += 20)
        {
            while (network.TryPeek(out var next) && next.At <= now)
            {
                buffer.Add(network.Dequeue().Packet.View, next.Index, G711Codec.MuLaw);
            }

            buffer.ReadFrame(voice);
            var code = new byte[1];
            G711Codec.MuLaw.Encode(voice.At(8000)[^1..], code);

            // Read as if at 16 kHz, the tone is twice as high.
            heard.Add((Sound.LevelOf(voice.At(8000), 2 * Hertz), buffer.Delay, code[0]));
        }

        return heard;
    }

    private sealed record Sent(long Index, double At, Packet Packet);
}
