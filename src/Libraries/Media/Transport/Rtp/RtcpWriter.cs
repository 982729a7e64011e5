using System.Buffers.Binary;
using System.Text.Unicode;

namespace Ng911.Media;

/// <summary>RFC 3550 §6.4.1: what we have received from one source.</summary>
internal readonly record struct ReportBlock(uint Ssrc, byte FractionLost, int Lost, uint HighestSequence, uint Jitter)
{
    public uint LastSenderReport { get; init; }

    public uint DelaySinceSenderReport { get; init; }
}

/// <summary>RFC 3550 §6.4.1: what we have sent, and the RTP timestamp that goes with a time of day.</summary>
internal readonly record struct SenderInfo(ulong NtpTime, uint Timestamp, uint Packets, uint Octets);

/// <summary>Writes the parts of a compound RTCP packet one after another (RFC 3550 §6.1).</summary>
internal ref struct RtcpWriter(Span<byte> buffer, uint ssrc)
{
    private const byte CanonicalNameItem = 1;
    private const byte NameItem = 2;
    private const int MaxItemLength = 48;

    private readonly Span<byte> _buffer = buffer;
    private int _length;
    private int _partStart;

    public readonly ReadOnlySpan<byte> Written => _buffer[.._length];

    public void Report(SenderInfo? sender, ReportBlock? received)
    {
        Begin(sender is null ? RtcpType.ReceiverReport : RtcpType.SenderReport, received is null ? 0 : 1, ssrc);
        if (sender is { } sent)
        {
            WriteWords((uint)(sent.NtpTime >> 32), (uint)sent.NtpTime, sent.Timestamp, sent.Packets, sent.Octets);
        }

        if (received is { } block)
        {
            WriteWords(block.Ssrc, ((uint)block.FractionLost << 24) | ((uint)block.Lost & 0xFFFFFF), block.HighestSequence);
            WriteWords(block.Jitter, block.LastSenderReport, block.DelaySinceSenderReport);
        }
    }

    public void SourceDescription(uint source, string canonicalName, string? name = null)
    {
        Begin(RtcpType.SourceDescription, 1, source);
        WriteItem(CanonicalNameItem, canonicalName);
        if (name is not null)
        {
            WriteItem(NameItem, name);
        }

        // §6.5: one to four zero bytes end the items and pad to a 32-bit boundary.
        do
        {
            _buffer[_length++] = 0;
        }
        while (_length % 4 != 0);
        UpdateLength();
    }

    public void PictureLoss(uint mediaSource)
    {
        Begin(RtcpType.PayloadFeedback, RtcpPacket.PictureLoss, ssrc);
        WriteWords(mediaSource);
    }

    public void Goodbye() => Begin(RtcpType.Goodbye, 1, ssrc);

    private void Begin(RtcpType type, int count, uint source)
    {
        _partStart = _length;
        WriteWords(((uint)(0x80 | count) << 24) | ((uint)type << 16), source);
    }

    private void WriteItem(byte type, string text)
    {
        Utf8.FromUtf16(text, _buffer.Slice(_length + 2, MaxItemLength), out _, out var written);
        _buffer[_length] = type;
        _buffer[_length + 1] = (byte)written;
        _length += 2 + written;
    }

    /// <summary>Appends 32-bit words to the current part, and updates its length field.</summary>
    private void WriteWords(params ReadOnlySpan<uint> words)
    {
        foreach (var word in words)
        {
            BinaryPrimitives.WriteUInt32BigEndian(_buffer[_length..], word);
            _length += 4;
        }

        UpdateLength();
    }

    private readonly void UpdateLength()
    {
        BinaryPrimitives.WriteUInt16BigEndian(_buffer[(_partStart + 2)..], (ushort)(((_length - _partStart) / 4) - 1));
    }
}
