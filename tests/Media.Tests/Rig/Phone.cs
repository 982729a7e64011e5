using System.Net;
using Microsoft.Extensions.Logging.Abstractions;

namespace Ng911.Media.Tests;

/// <summary>The far end of one stream. Loopback delivers during the send, so a frame's packets are there when it ends.</summary>
internal sealed class Phone : IDisposable
{
    private static int _phones;

    private readonly PortPool _pool;
    private readonly PortPair _ports;
    private readonly Dictionary<(Codec, string?), AudioCodec?> _codecs;
    private readonly AudioFrame _decoded = new();
    private int _framesSent;

    public Phone(Participant participant, RtpStream stream, IPAddress address, PayloadFormat[] formats, CodecTable table)
    {
        (Participant, Stream) = (participant, stream);
        _pool = new PortPool(address, 0, 0, NullLogger.Instance);
        _ports = _pool.Take()!;
        _codecs = formats.DistinctBy(CodecKey).ToDictionary(CodecKey, format => table.Find(format)?.Create?.Invoke(format));
        Settings = new StreamSettings(new IPEndPoint(address, _ports.Rtp.Number), formats);
        Format = formats[0];
    }

    public Participant Participant { get; }

    public RtpStream Stream { get; }

    public StreamSettings Settings { get; }

    public PayloadFormat Format { get; set; }

    public Sound? Saying { get; set; }

    /// <summary>Keeps packets without decoding them, which is needed when they are encrypted.</summary>
    public bool SkipsDecoding { get; set; }

    public uint Ssrc { get; set; } = (uint)Interlocked.Increment(ref _phones);

    // Both wrap within the first second of every test.
    public ushort Sequence { get; set; } = ushort.MaxValue - 10;

    public uint Timestamp { get; set; } = uint.MaxValue - 2000;

    public List<Packet> Packets { get; } = [];

    public List<byte[]> Reports { get; } = [];

    /// <summary>All that it has heard, at 16 kHz.</summary>
    public List<short> Heard { get; } = [];

    /// <summary>The level of a tone in the last 200 ms.</summary>
    public double LevelOf(double hertz) => Sound.LevelOf([.. Heard.TakeLast(3200)], hertz);

    /// <summary>The frequencies that it hears now, from 300 to 2,200 Hz in steps of 100.</summary>
    public int[] Hears() => [.. Enumerable.Range(3, 20).Select(step => 100 * step).Where(hertz => LevelOf(hertz) > 0.05)];

    public Packet Next(PayloadFormat format, byte[] payload) =>
        new(format.ReceivePayloadType ?? format.PayloadType, Sequence++, Timestamp, Ssrc, payload);

    public void Send(params IEnumerable<Packet> packets) => packets.ToList().ForEach(packet => SendRaw(packet.ToBytes()));

    public void SendRaw(byte[] datagram) => Send(_ports.Rtp, Stream.Port, datagram);

    public void SendRtcp(byte[] datagram) => Send(_ports.Rtcp, Stream.Port + 1, datagram);

    public void Speak()
    {
        if (Saying is not null && _codecs[CodecKey(Format)] is { } codec)
        {
            var samples = Saying.At(codec.SampleRate);
            var length = AudioFrame.LengthAt(codec.SampleRate);
            var payload = new byte[AudioCodec.MaxPayloadSize];
            var frame = samples.Slice(_framesSent++ % (samples.Length / length) * length, length);
            Send(Next(Format, payload[..codec.Encode(frame, payload)]));
            Timestamp += (uint)(codec.ClockRate / MediaClock.FramesPerSecond);
        }
    }

    public void Collect()
    {
        Reports.AddRange(WaitingAt(_ports.Rtcp));
        foreach (var datagram in WaitingAt(_ports.Rtp))
        {
            if (RtcpPacket.IsRtcp(datagram))
            {
                Reports.Add(datagram);
            }
            else
            {
                Hear(Packet.Parse(datagram));
            }
        }
    }

    public void Dispose() => _pool.Return(_ports);

    private static (Codec, string?) CodecKey(PayloadFormat format) => (format.Codec, format.Encoding);

    private static List<byte[]> WaitingAt(UdpPort port)
    {
        List<byte[]> datagrams = [];
        while (port.ReadInto(UdpPort.Inbox) is > 0 and var count)
        {
            datagrams.AddRange(Enumerable.Range(0, count).Select(index => UdpPort.Inbox.Take(index, port.Sender).ToArray()));
        }

        return datagrams;
    }

    private static void Send(UdpPort port, int to, byte[] datagram) =>
        Assert.True(port.TrySend(datagram, new IPEndPoint(IPAddress.Loopback, to).Serialize()));

    private void Hear(Packet packet)
    {
        Packets.Add(packet);
        var format = Settings.Formats.FirstOrDefault(format => format.PayloadType == packet.PayloadType);
        if (!SkipsDecoding && format is not null && _codecs[CodecKey(format)] is { } codec)
        {
            codec.Decode(packet.Payload, _decoded.Begin(codec.SampleRate));
            Heard.AddRange(_decoded.At(AudioFrame.Wideband));
        }
    }
}
