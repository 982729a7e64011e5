using System.Collections.Concurrent;
using System.Net;

namespace Ng911.Sip;

/// <summary>
/// Tells peers from strangers by their address. A peer is in a trusted network, has proved a password or a certificate, or is
/// someone to whom we have sent a request. Safe from any thread.
/// </summary>
/// <param name="trusted">Null makes everyone a peer.</param>
internal sealed class KnownPeers(IReadOnlyList<IPNetwork>? trusted)
{
    // When the young generation is full, the old one is dropped, and with it the peers that have not been seen again.
    private const int LargestGeneration = 20_000;

    private volatile ConcurrentDictionary<IPAddress, bool> _young = new();
    private volatile ConcurrentDictionary<IPAddress, bool> _old = new();

    public bool Has(IPAddress address) =>
        trusted is null || IsTrusted(address) || _young.ContainsKey(address) || _old.ContainsKey(address);

    /// <summary>Whether the operator has listed the address.</summary>
    public bool IsTrusted(IPAddress address)
    {
        for (var index = 0; index < trusted?.Count; index++)
        {
            if (trusted[index].Contains(address))
            {
                return true;
            }
        }

        return false;
    }

    public void Add(IPAddress address)
    {
        if (trusted is not null && !_young.ContainsKey(address) && _young.TryAdd(address, true)
            && _young.Count > LargestGeneration)
        {
            (_old, _young) = (_young, new());
        }
    }
}
