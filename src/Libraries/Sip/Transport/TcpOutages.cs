namespace Ng911.Sip;

/// <summary>Remembers for a while which peers refused a TCP connection, so that not every large request tries again.</summary>
internal sealed class TcpOutages(EventLoop loop)
{
    /// <summary>From here up, a message may not fit a datagram, and TCP is its only chance.</summary>
    public const int TooLargeForUdp = 60_000;

    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(30);

    private readonly HashSet<SipEndPoint> _peers = [];

    public bool MayTry(SipEndPoint peer, int messageLength) => messageLength >= TooLargeForUdp || !_peers.Contains(peer);

    public void Note(SipEndPoint peer)
    {
        if (_peers.Add(peer))
        {
            loop.After(Lifetime, () => _peers.Remove(peer));
        }
    }
}
