using System.Net;
using System.Net.Sockets;

namespace Ng911.Sip;

/// <summary>A token bucket for each address, and one for all of them together. Safe from any thread.</summary>
/// <param name="perAddress">Tokens a second.</param>
/// <param name="overall">Tokens a second.</param>
/// <param name="burst">How long each bucket takes to fill.</param>
internal sealed class RateLimit(TimeProvider time, double perAddress, double overall, TimeSpan burst)
{
    private const int MaxAddresses = 4096;

    private readonly Lock _lock = new();
    private readonly long _started = time.GetTimestamp();

    // A bucket is kept as the time, in seconds, at which it will be full again.
    private readonly Dictionary<IPAddress, double> _fullAt = [];
    private double _allFullAt;

    public bool TryTake(IPAddress source, double tokens)
    {
        var (key, now) = (KeyOf(source), time.GetElapsedTime(_started).TotalSeconds);
        lock (_lock)
        {
            var own = Math.Max(now, _fullAt.GetValueOrDefault(key)) + (tokens / perAddress);
            var all = Math.Max(now, _allFullAt) + (tokens / overall);
            if (Math.Max(own, all) - now > burst.TotalSeconds)
            {
                return false;
            }

            if (_fullAt.Count >= MaxAddresses)
            {
                _fullAt.Clear();
            }

            (_fullAt[key], _allFullAt) = (own, all);
            return true;
        }
    }

    // IPv6 addresses are limited by /64, because one host can use all of it.
    private static IPAddress KeyOf(IPAddress address)
    {
        if (address.AddressFamily != AddressFamily.InterNetworkV6)
        {
            return address;
        }

        var bytes = address.GetAddressBytes();
        bytes.AsSpan(8).Clear();
        return new IPAddress(bytes);
    }
}
