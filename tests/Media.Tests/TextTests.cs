using System.Text;

namespace Ng911.Media.Tests;

public sealed class TextTests : IDisposable
{
    private readonly Bench _bench = new();

    public void Dispose() => _bench.Dispose();

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Text_BetweenTwoParties_ArrivesUnlabelledAndIsNotEchoed(bool redundant)
    {
        var (caller, taker) = (new RttPhone(_bench, "caller", redundant), new RttPhone(_bench, "taker", !redundant));

        caller.Type("\uFEFFfire", " on 5th\b\uFEFF");
        _bench.Run(5);

        Assert.Equal("fire on 5th\b", caller.Typed);
        Assert.Equal("fire on 5th\b", taker.Screen());
        Assert.Equal("", caller.Screen());
    }

    [Fact]
    public void Sending_WithRedundancy_RepeatsEachBlockTwiceThenRests()
    {
        var caller = new RttPhone(_bench, "caller");
        _bench.Run(60);
        Assert.Equal([0xEF, 0xBB, 0xBF], caller.Phone.Packets[0].Payload[^3..]);
        caller.Phone.Packets.Clear();

        caller.Participant.SendText("hi");
        _bench.Run(200);

        // RFC 2198 §3: F and payload type 98, a 14-bit offset (300 ms is 0x04B0 >> 2) and a 10-bit length.
        var packets = caller.Phone.Packets;
        Assert.Equal([true, false, false], packets.Select(packet => packet.Marker));
        Assert.Equal([0x62, .. "hi"u8], packets[0].Payload[8..]);
        Assert.Equal([0xE2, 0x04, 0xB0, 0x02, 0x62, .. "hi"u8], packets[1].Payload[4..]);
        Assert.Equal([0xE2, 0x09, 0x60, 0x02, 0xE2, 0x04, 0xB0, 0x00, 0x62, .. "hi"u8], packets[2].Payload);
    }

    [Theory]
    [InlineData(true, new[] { 0, 3, 4 }, "abcde")]
    [InlineData(true, new[] { 2, 4 }, "abcde")]
    [InlineData(true, new[] { 0, 4 }, "a\uFFFDcde")]
    [InlineData(true, new[] { 0, 4, 1, 1, 3, 2 }, "abcde")]
    [InlineData(false, new[] { 0, 2, 1, 1, 4, 3 }, "abcde")]
    [InlineData(false, new[] { 0, 1, 3, 4 }, "ab\uFFFDde")]
    public void Receiving_LostOrReorderedPackets_RecoversOrMarks(bool redundant, int[] arriving, string expected)
    {
        var caller = new RttPhone(_bench, "caller", redundant, opens: false);
        var packets = "abcde".Select(letter => caller.Packet($"{letter}")).ToList();

        foreach (var index in arriving)
        {
            caller.Phone.Send(packets[index]);
            _bench.Run(2);
        }

        _bench.Run();
        Assert.Equal(expected, caller.Typed);
    }

    [Fact]
    public void Receiving_ACharacterSplitBetweenPackets_JoinsIt()
    {
        var caller = new RttPhone(_bench, "caller", redundant: false);

        caller.Phone.Send(Encoding.UTF8.GetBytes("🔥").Chunk(2).Select(half => caller.Phone.Next(Formats.T140, half)));
        _bench.Run(1);

        Assert.Equal("🔥", caller.Typed);
    }

    [Fact]
    public void Receiving_FromAnotherMixerWithLoss_RecoversEachSourceByTimestamp()
    {
        var bridge = new RttPhone(_bench, "bridge", multiparty: true);
        var taker = new RttPhone(_bench, "taker", multiparty: true);
        List<Packet> packets = [.. "aAbBcC".Select(letter => bridge.Packet($"{letter}", char.IsLower(letter) ? 71u : 72u))];

        bridge.Phone.Send(packets[0], packets[1], packets[3], packets[4], packets[5]);
        _bench.Run(60);

        Assert.Equal("abc", taker.Screen(71));
        Assert.Equal("ABC", taker.Screen(72));
    }

    [Fact]
    public void Sending_ALongText_KeepsToTheRateAndSplitsNoCharacter()
    {
        var caller = new RttPhone(_bench, "caller");
        var text = string.Concat(Enumerable.Repeat("é火🔥x", 125));

        caller.Participant.SendText(text);
        _bench.Run(450);
        Assert.InRange(caller.Screen().EnumerateRunes().Count(), 290, 300);

        _bench.Run(200);
        Assert.Equal(text, caller.Screen());
    }

    [Fact]
    public void Text_TypedInTheQueue_GoesToTheFirstWhoJoins()
    {
        var caller = new RttPhone(_bench, "caller");
        caller.Type("help ", "me");
        _bench.Run();

        var first = new RttPhone(_bench, "first");
        _bench.Run(5);
        var second = new RttPhone(_bench, "second");
        _bench.Run(60);

        Assert.Equal("help me", first.Screen());
        Assert.Equal("", second.Screen());
    }

    [Fact]
    public void SendText_BeforeThereIsAStream_WaitsForOne()
    {
        var participant = _bench.Conference.Join("caller");
        participant.SendText("911, where is your emergency?");
        _bench.Run();

        var phone = _bench.Connect(participant, MediaKind.Text, Formats.T140);
        _bench.Run(60);

        Assert.Equal("\uFEFF911, where is your emergency?"u8.ToArray(), phone.Packets.SelectMany(packet => packet.Payload));
    }

    [Fact]
    public void Text_FromAHeldCaller_WaitsButAConsultationStaysPrivate()
    {
        var (caller, taker, police) = (Aware("caller"), Aware("taker"), Aware("police"));

        caller.Participant.Held = true;
        caller.Type("hello?");
        taker.Type("may be a hoax");
        _bench.Run();
        Assert.Equal("hello?", caller.Typed);
        Assert.Equal("", taker.Screen(caller.Phone.Ssrc));

        caller.Participant.Held = false;
        _bench.Run();
        Assert.Equal("hello?", taker.Screen(caller.Phone.Ssrc));
        Assert.Equal("may be a hoax", police.Screen(taker.Phone.Ssrc));
        Assert.Equal("", caller.Screen(taker.Phone.Ssrc));
    }

    [Fact]
    public void Whisper_ThatNobodyCouldRead_IsNotRevealedByBargeIn()
    {
        var (caller, supervisor) = (new RttPhone(_bench, "caller"), new RttPhone(_bench, "boss"));
        supervisor.Participant.HeardOnlyBy = [_bench.Conference.Join("taker")];
        supervisor.Type("ask about weapons");
        _bench.Run();

        supervisor.Participant.HeardOnlyBy = null;
        supervisor.Type("hello");
        _bench.Run();

        Assert.Equal("hello", caller.Screen());
    }

    [Fact]
    public void Mixing_ForAnAwareEndpoint_NamesEachSourceAndKeepsThemApart()
    {
        var (caller, taker, police) = (Aware("caller"), Aware("Ann"), Aware("Police"));

        taker.Type("stay ", "there");
        police.Type("two ", "minutes");
        _bench.Run();

        Assert.Equal("stay there", caller.Screen(taker.Phone.Ssrc));
        Assert.Equal("two minutes", caller.Screen(police.Phone.Ssrc));
        Assert.Contains(caller.Phone.Reports, report => report.AsSpan().IndexOf("\u0002\u0006Police"u8) > 0);
    }

    [Fact]
    public void Mixing_ForAnUnawareEndpoint_TakesLabelledTurns()
    {
        var (caller, taker, police) = (new RttPhone(_bench, "caller"), Aware("Ann"), Aware("Police"));

        taker.Type("Go 3.");
        _bench.Run(5);
        police.Type("On\b\b\bour \u009B1mway");
        _bench.Run(5);
        taker.Type("5 miles. Then left");
        _bench.Run(5);
        Assert.Equal("[Ann] Go 3.5 miles. \u2028[Police] On\b\bXour way", caller.Screen());

        _bench.Run(260);
        Assert.EndsWith("way\u2028[Ann] Then left", caller.Screen());
    }

    [Fact]
    public void SendText_JustBeforeLeaving_IsStillSent()
    {
        var caller = new RttPhone(_bench, "caller");
        _bench.Run(5);

        caller.Participant.SendText("Goodbye", "Ann");
        caller.Participant.Dispose();
        _bench.Run(1);

        Assert.Equal("Goodbye", caller.Screen());
    }

    [Fact]
    public void Text_FromBehindANat_LosesNothingToProbation()
    {
        var caller = new RttPhone(_bench, "caller", redundant: false, opens: false);
        var nat = _bench.AddSender(caller.Phone, 0);

        nat.Send(caller.Packet("he"), caller.Packet("lp"));
        _bench.Run(1);

        Assert.Equal("help", caller.Typed);
    }

    [Fact]
    public void Receiving_AFlood_KeepsItsStartMarksTheRestAndRecovers()
    {
        var caller = new RttPhone(_bench, "caller", redundant: false);

        caller.Type([.. Enumerable.Repeat(new string('x', 1000), 20)]);
        _bench.Run(50);
        caller.Type("help");
        _bench.Run(1);

        Assert.Equal(new string('x', 4000) + "\uFFFDhelp", caller.Typed);
    }

    private RttPhone Aware(string label) => new(_bench, label, multiparty: true);
}
