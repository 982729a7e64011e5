namespace Ng911.Media;

/// <summary>Audio packets in the order they were sent. Their buffers are reused, so a running call allocates nothing.</summary>
internal sealed class PacketQueue
{
    private readonly List<QueuedPacket> _waiting = [];
    private readonly Stack<QueuedPacket> _pool = [];

    public int Count => _waiting.Count;

    public TimeSpan Duration { get; private set; }

    public QueuedPacket? First => _waiting.Count > 0 ? _waiting[0] : null;

    public void Add(in RtpPacket packet, long index, AudioCodec codec, TimeSpan duration)
    {
        var position = _waiting.Count;
        while (position > 0 && _waiting[position - 1].Index > index)
        {
            position--;
        }

        var queued = _pool.TryPop(out var pooled) ? pooled : new QueuedPacket();
        queued.Fill(packet, index, codec, duration);
        _waiting.Insert(position, queued);
        Duration += duration;
    }

    /// <summary>The packet is valid until the next <see cref="Add"/>.</summary>
    public QueuedPacket Take()
    {
        var first = _waiting[0];
        _waiting.RemoveAt(0);
        _pool.Push(first);
        Duration -= first.Duration;
        return first;
    }
}

internal sealed class QueuedPacket
{
    private byte[] _buffer = [];
    private int _length;

    public long Index { get; private set; }

    public uint Ssrc { get; private set; }

    public uint Timestamp { get; private set; }

    public TimeSpan Duration { get; private set; }

    public AudioCodec Codec { get; private set; } = null!;

    public ReadOnlySpan<byte> Payload => _buffer.AsSpan(0, _length);

    public void Fill(in RtpPacket packet, long index, AudioCodec codec, TimeSpan duration)
    {
        Index = index;
        Ssrc = packet.Ssrc;
        Timestamp = packet.Timestamp;
        Duration = duration;
        Codec = codec;
        _length = packet.Payload.Length;
        if (_buffer.Length < _length)
        {
            _buffer = new byte[_length];
        }

        packet.Payload.CopyTo(_buffer);
    }
}
