namespace Ng911.Media.Tests;

/// <summary>An RTP packet that a test can keep.</summary>
internal sealed record Packet(int PayloadType, ushort Sequence, uint Timestamp, uint Ssrc, byte[] Payload)
{
    public bool Marker { get; init; }

    public uint? Csrc { get; init; }

    public RtpPacket View => new()
    {
        Marker = Marker,
        PayloadType = PayloadType,
        Sequence = Sequence,
        Timestamp = Timestamp,
        Ssrc = Ssrc,
        Csrc = Csrc,
        Payload = Payload,
    };

    public static Packet Parse(byte[] datagram)
    {
        Assert.True(RtpPacket.TryParse(datagram, out var packet));
        return new Packet(packet.PayloadType, packet.Sequence, packet.Timestamp, packet.Ssrc, packet.Payload.ToArray())
        {
            Marker = packet.Marker,
            Csrc = packet.Csrc,
        };
    }

    public static void AssertConsecutive(IReadOnlyList<Packet> packets)
    {
        Assert.Single(packets.DistinctBy(packet => packet.Ssrc));
        Assert.All(packets.Zip(packets.Skip(1)), pair => Assert.Equal((ushort)(pair.First.Sequence + 1), pair.Second.Sequence));
    }

    public static IEnumerable<uint> TimestampSteps(IReadOnlyList<Packet> packets) =>
        packets.Zip(packets.Skip(1), (first, second) => second.Timestamp - first.Timestamp);

    public byte[] ToBytes()
    {
        var datagram = new byte[View.Length];
        View.WriteTo(datagram);
        return datagram;
    }
}
