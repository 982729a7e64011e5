using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Ng911.Sip;

/// <summary>All that is left of a finished transaction.</summary>
/// <param name="Path">Back to the sender of its request.</param>
/// <param name="Bytes">What is needed to deal with a late message.</param>
/// <param name="Tag">Of our own responses, if there were any.</param>
internal readonly record struct Remnant(ResponsePath Path, ReadOnlyMemory<byte> Bytes, string? Tag = null);

/// <summary>
/// Keeps remnants for 64·T1. Under load there are hundreds of thousands, and objects that live so long are what the garbage
/// collector is slowest at. So a remnant is no object: its key is a hash, and its bytes lie in a shared page. Used on the loop only.
/// </summary>
internal sealed class Remnants(EventLoop loop)
{
    // Large enough never to be moved, and to hold any datagram.
    private const int PageBytes = 128 << 10;

    private readonly long _seed = Random.Shared.NextInt64();
    private readonly Dictionary<UInt128, Remnant> _byKey = [];
    private readonly Queue<(UInt128 Key, TimeSpan Until)> _oldestFirst = [];
    private Memory<byte> _restOfPage;

    public int Count => _byKey.Count;

    public void Add(string key, Remnant remnant)
    {
        var hash = HashOf(key);
        _byKey[hash] = remnant with { Bytes = Keep(remnant.Bytes) };
        _oldestFirst.Enqueue((hash, loop.Elapsed + Timers.Timeout));
        if (_oldestFirst.Count == 1)
        {
            loop.After(Timers.Timeout, Sweep);
        }
    }

    public bool TryFind(string key, out Remnant remnant) => _byKey.TryGetValue(HashOf(key), out remnant);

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
