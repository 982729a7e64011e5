using System.Buffers;
using System.IO.Hashing;

namespace Ng911.Sip;

/// <summary>
/// New INVITEs that have been read, and wait while other datagrams go first. Under load this finishes calls in progress before it
/// starts new ones. Otherwise responses would queue behind new calls, and hundreds would be in progress at once.
/// </summary>
internal sealed class WaitingCalls(TimeProvider time)
{
    private const int Capacity = 10_000;

    // How many other datagrams may go ahead of a waiting INVITE, so that a flood cannot starve it.
    private const int MaxOvertakers = 32;

    // The queue's length is sampled once every LongWait. One rise may be a pause; this many in a row are a trend.
    private const int RisesInATrend = 3;

    /// <summary>Well short of T1, after which their senders would repeat them.</summary>
    public static readonly TimeSpan LongWait = TimeSpan.FromMilliseconds(150);

    // Buffers are pooled, because a new array that waited here would be copied by one garbage collection after another.
    private readonly ArrayPool<byte> _buffers = ArrayPool<byte>.Create(maxArrayLength: 4096, maxArraysPerBucket: 2000);
    private readonly Queue<(byte[] Buffer, int Length, Flow Flow, UInt128 Hash, long ReadAt)> _oldestFirst = [];
    private readonly HashSet<UInt128> _hashes = [];
    private readonly long _seed = Random.Shared.NextInt64();
    private (long At, int Count, int Rises) _measured;
    private int _overtakers;
    private volatile Backlog _backlog;

    public bool IsEmpty => _oldestFirst.Count == 0;

    /// <summary>Whether the oldest goes next, whatever else has come.</summary>
    public bool IsOverdue => _overtakers >= MaxOvertakers || _oldestFirst.Count >= Capacity;

    /// <summary>May be read from any thread.</summary>
    public Backlog Backlog => _backlog;

    /// <returns>False for a datagram that should be handled at once. A CANCEL is queued, to stay behind its INVITE.</returns>
    public bool TryAdd(ReadOnlySpan<byte> bytes, Flow flow)
    {
        if (!BeginsOrCancelsCall(bytes))
        {
            _overtakers++;
            return false;
        }

        // A retransmission of a waiting INVITE is dropped: it needs no response of its own, and is not another call.
        var hash = XxHash128.HashToUInt128(bytes, _seed);
        if (_hashes.Add(hash))
        {
            var buffer = _buffers.Rent(bytes.Length);
            bytes.CopyTo(buffer);
            _oldestFirst.Enqueue((buffer, bytes.Length, flow, hash, time.GetTimestamp()));
        }

        return true;
    }

    public (byte[] Bytes, Flow Flow) Take()
    {
        var (buffer, length, flow, hash, readAt) = _oldestFirst.Dequeue();
        var bytes = buffer[..length];
        _buffers.Return(buffer);
        _hashes.Remove(hash);
        (_overtakers, _backlog) = (0, Assess(readAt));
        return (bytes, flow);
    }

    private Backlog Assess(long readAt)
    {
        var (now, count) = (time.GetTimestamp(), _oldestFirst.Count + 1);
        if (time.GetElapsedTime(_measured.At, now) >= LongWait)
        {
            _measured = (now, count, count > _measured.Count ? _measured.Rises + 1 : 0);
        }

        var wait = IsEmpty ? TimeSpan.Zero : time.GetElapsedTime(readAt, now);
        return count >= Capacity ? Backlog.Full
            : wait >= Timers.T1 && _measured.Rises >= RisesInATrend ? Backlog.Growing
            : wait > LongWait ? Backlog.Late
            : Backlog.None;
    }

    // A quick check without parsing: a mistake only changes a datagram's place in the queue. A re-INVITE (with a To tag) is not
    // queued, so it keeps its order in its dialog.
    private static bool BeginsOrCancelsCall(ReadOnlySpan<byte> bytes)
    {
        if (!bytes.StartsWith("INVITE "u8) && !bytes.StartsWith("CANCEL "u8))
        {
            return false;
        }

        var to = bytes[((bytes.IndexOf("\nTo:"u8) is >= 0 and var at ? at : bytes.IndexOf("\nt:"u8)) + 1)..];
        return to[..Math.Max(0, to.IndexOf((byte)'\n'))].IndexOf(";tag="u8) < 0;
    }
}
