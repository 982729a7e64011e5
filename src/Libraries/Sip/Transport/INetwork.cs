namespace Ng911.Sip;

/// <summary>What lies below the transactions: sockets in the product, and a network in memory in tests.</summary>
internal interface INetwork : IDisposable
{
    IReadOnlyList<SipEndPoint> Listeners { get; }

    Backlog Backlog { get; }

    /// <summary>Starts handing each message that arrives to <paramref name="receive"/>, on the loop.</summary>
    void Start(Action<SipParseResult, Flow> receive);

    /// <summary>A flow to the peer, reusing an open connection; null if we have no socket of that kind.</summary>
    /// <param name="from">The listener to send from, when it matters.</param>
    /// <param name="host">The name that a TLS peer must prove; by default, its address.</param>
    Flow? Open(SipEndPoint remote, SipEndPoint? from = null, string? host = null);

    bool IsConnected(SipEndPoint remote);

    /// <summary>The servers behind a URI's host name, in the order to try them; empty if it has none.</summary>
    Task<IReadOnlyList<NextHop>> LocateAsync(SipUri uri);
}
