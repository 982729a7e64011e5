using System.IO.Hashing;
using System.Runtime.InteropServices;

namespace Ng911.Sip;

/// <summary>
/// New requests that were rejected for overload. Their retransmissions must be rejected too, since the sender may have moved on
/// to another server. A flood produces very many, so each is stored as a hash, for between 64·T1 and twice that. Used on the loop
/// only.
/// </summary>
internal sealed class RejectedRequests(EventLoop loop)
{
    private readonly long _seed = Random.Shared.NextInt64();
    private HashSet<ulong> _young = [];
    private HashSet<ulong> _old = [];

    public int Count => _young.Count + _old.Count;

    public bool Has(string key) => Count > 0 && HashOf(key) is var hash && (_young.Contains(hash) || _old.Contains(hash));

    /// <returns>A To tag, which is the same for each copy (RFC 3261 §8.2.7).</returns>
    public string Add(string key)
    {
        if (Count == 0)
        {
            loop.After(Timers.Timeout, Rotate);
        }

        var hash = HashOf(key);
        _young.Add(hash);
        return $"{hash:x16}";
    }

    private ulong HashOf(string key) => XxHash3.HashToUInt64(MemoryMarshal.AsBytes(key.AsSpan()), _seed);

    private void Rotate()
    {
        (_old, _young) = (_young, []);
        if (Count > 0)
        {
            loop.After(Timers.Timeout, Rotate);
        }
    }
}
