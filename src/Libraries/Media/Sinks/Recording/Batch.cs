using System.Buffers;

namespace Ng911.Media;

/// <summary>What a track buffers between two writes: the bytes that fitted, and a count of later ones that did not.</summary>
internal sealed class Batch(int capacity, MediaClock clock)
{
    private readonly ArrayBufferWriter<byte> _kept = new();

    public ReadOnlyMemory<byte> Kept => _kept.WrittenMemory;

    public long DroppedBytes { get; private set; }

    /// <summary>When the first bytes came; null while there are none.</summary>
    public DateTimeOffset? From { get; private set; }

    public DateTimeOffset? DroppedFrom { get; private set; }

    /// <summary>The end of the frame in which the last bytes came.</summary>
    public DateTimeOffset Until { get; private set; }

    public void Add(ReadOnlySpan<byte> first, ReadOnlySpan<byte> second)
    {
        var now = clock.UtcNow;
        From ??= now;
        Until = now + MediaClock.Period;
        if (_kept.WrittenCount > capacity)
        {
            DroppedFrom ??= now;
            DroppedBytes += first.Length + second.Length;
            return;
        }

        _kept.Write(first);
        _kept.Write(second);
    }

    public void Clear()
    {
        _kept.ResetWrittenCount();
        From = null;
        DroppedFrom = null;
        DroppedBytes = 0;
    }
}
