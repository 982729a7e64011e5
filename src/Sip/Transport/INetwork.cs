using System.Net;

namespace Ng911.Sip;

/// <summary>What lies below the transactions: sockets in the product, and a network in memory in tests.</summary>
internal interface INetwork : IDisposable
{
    IReadOnlyList<SipEndPoint> Listeners { get; }

    /// <summary>Starts handing each message that arrives to <paramref name="receive"/>, on the loop.</summary>
    void Start(Action<SipParseResult, Flow> receive);

    /// <summary>A flow to the peer, reusing an open connection; null if we have no socket of that kind.</summary>
    /// <param name="from">The listener to send from, when it matters.</param>
    Flow? Open(SipEndPoint remote, SipEndPoint? from = null);

    bool IsConnected(SipEndPoint remote);

    /// <summary>The addresses of a host name; empty if it has none.</summary>
    Task<IPAddress[]> ResolveAsync(string host);
}
