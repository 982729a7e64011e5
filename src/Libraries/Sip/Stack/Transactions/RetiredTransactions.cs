using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Ng911.Sip;

/// <summary>What is kept of a finished transaction, to handle late retransmissions.</summary>
/// <param name="Path">The path back to the sender of its request.</param>
/// <param name="Bytes">The response to repeat, or the Vias for a late 2xx.</param>
/// <param name="Tag">The To tag of our own responses, if there were any.</param>
internal readonly record struct RetiredTransaction(ResponsePath Path, ReadOnlyMemory<byte> Bytes, string? Tag = null);

/// <summary>
/// Keeps finished transactions for 64·T1. Under load there are hundreds of thousands, and objects with that lifetime are the most
/// expensive to collect. So an entry allocates no object: its key is a hash, and its bytes are copied into a shared page. Used on
/// the loop only.
/// </summary>
internal sealed class RetiredTransactions(EventLoop loop)
{
    // Large enough for any datagram, and for the large object heap, where the collector does not move it.
    private const int PageBytes = 128 << 10;

    private readonly long _seed = Random.Shared.NextInt64();
    private readonly Dictionary<UInt128, RetiredTransaction> _byKey = [];
    private readonly Queue<(UInt128 Key, TimeSpan Until)> _oldestFirst = [];
    private Memory<byte> _restOfPage;

    public int Count => _byKey.Count;

    public void Add(string key, RetiredTransaction retired)
    {
        var hash = HashOf(key);
        _byKey[hash] = retired with { Bytes = Keep(retired.Bytes) };
        _oldestFirst.Enqueue((hash, loop.Elapsed + Timers.Timeout));
        if (_oldestFirst.Count == 1)
        {
            loop.After(Timers.Timeout, Sweep);
        }
    }

    public bool TryFind(string key, out RetiredTransaction retired) => _byKey.TryGetValue(HashOf(key), out retired);

    private UInt128 HashOf(string key) => XxHash128.HashToUInt128(MemoryMarshal.AsBytes(key.AsSpan()), _seed);

    private Memory<byte> Keep(ReadOnlyMemory<byte> bytes)
    {
        if (bytes.Length > _restOfPage.Length)
        {
            _restOfPage = GC.AllocateUninitializedArray<byte>(Math.Max(PageBytes, bytes.Length));
        }

        var kept = _restOfPage[..bytes.Length];
        _restOfPage = _restOfPage[bytes.Length..];
        bytes.CopyTo(kept);
        return kept;
    }

    private void Sweep()
    {
        var now = loop.Elapsed;
        while (_oldestFirst.TryPeek(out var oldest) && oldest.Until <= now)
        {
            _byKey.Remove(_oldestFirst.Dequeue().Key);
        }

        if (_oldestFirst.TryPeek(out var next))
        {
            loop.After(next.Until - now, Sweep);
        }
    }
}
