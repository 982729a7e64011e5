using System.Diagnostics;

namespace Ng911.Sip;

/// <summary>
/// INVITEs that have been read, and wait while other datagrams go first. Under load, what is half done is thus finished before
/// more is begun: otherwise each call's responses would queue behind new calls, and hundreds would be in hand at once.
/// </summary>
internal sealed class WaitingCalls
{
    private const int Most = 10_000;

    // So that no flood of other messages can starve them.
    private const int MostOvertakers = 32;

    /// <summary>Well short of T1, after which their senders would repeat them.</summary>
    public static readonly TimeSpan LongWait = TimeSpan.FromMilliseconds(150);

    private readonly Queue<(byte[] Bytes, Flow Flow, long ReadAt)> _oldestFirst = [];
    private int _overtakers;
    private volatile bool _isLate;

    public bool IsEmpty => _oldestFirst.Count == 0;

    /// <summary>Whether the oldest goes next, whatever else has come.</summary>
    public bool IsOverdue => _overtakers >= MostOvertakers || _oldestFirst.Count >= Most;

    /// <summary>May be read from any thread.</summary>
    public bool IsLate => _isLate;

    /// <returns>False for a datagram that goes first. A CANCEL stays behind its INVITE.</returns>
    public bool TryAdd(byte[] bytes, Flow flow)
    {
        if (!BeginsOrCancelsCall(bytes))
        {
            _overtakers++;
            return false;
        }

        _oldestFirst.Enqueue((bytes, flow, Stopwatch.GetTimestamp()));
        return true;
    }

    public (byte[] Bytes, Flow Flow) Take()
    {
        var (bytes, flow, readAt) = _oldestFirst.Dequeue();
        (_overtakers, _isLate) = (0, !IsEmpty && Stopwatch.GetElapsedTime(readAt) > LongWait);
        return (bytes, flow);
    }

    // A glance, not a parse: a mistake only changes a datagram's place in the queue. A re-INVITE keeps its order in its dialog.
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
