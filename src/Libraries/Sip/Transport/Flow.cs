namespace Ng911.Sip;

/// <summary>A way to one peer: a TCP or TLS connection, or a UDP socket with the peer's address. Used on the loop only.</summary>
internal abstract class Flow(SipEndPoint local, SipEndPoint remote)
{
    /// <summary>Raised once, with the cause, when a connection ends or cannot be made, or a datagram was not sent.</summary>
    public event Action<string>? Closed;

    /// <summary>Where this peer can reach us: a listener's port, and never a wildcard address.</summary>
    public SipEndPoint Local { get; } = local;

    public SipEndPoint Remote { get; } = remote;

    public bool IsReliable => Remote.Transport != SipTransport.Udp;

    /// <summary>The DNS names that the peer has proved by TLS.</summary>
    public IReadOnlyList<string> CertifiedNames { get; protected set; } = [];

    public bool IsClosed { get; private set; }

    /// <summary>Never waits. Returns the cause if the bytes cannot be sent, otherwise null.</summary>
    public abstract string? Send(byte[] bytes);

    public void MarkClosed(string cause)
    {
        IsClosed = true;
        Closed?.Invoke(cause);
        Closed = null;
    }
}
