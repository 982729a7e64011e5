using System.Net;

namespace Ng911.Sip;

/// <summary>The path for responses to a request's sender (RFC 3261 §18.2.2, RFC 3581 §4).</summary>
internal readonly struct ResponsePath(INetwork network, Flow flow, Via? via)
{
    private readonly int? _port = via is null ? null : via.Port ?? SipEndPoint.DefaultPortOf(flow.Remote.Transport);
    private readonly bool _isSymmetric = via?.Parameters.Has("rport") != false;

    public IPAddress Peer => Flow.Remote.Address;

    private Flow Flow { get; } = flow;

    public void Send(byte[] response)
    {
        var isDirect = Flow.IsReliable || _isSymmetric || _port == Flow.Remote.EndPoint.Port;
        if ((isDirect && (Flow.Send(response) is null || !Flow.IsReliable)) || _port is not { } port)
        {
            return;
        }

        // Only the port is taken from the Via, so a forged one cannot aim us at a third party.
        network.Open(Flow.Remote with { EndPoint = new IPEndPoint(Flow.Remote.Address, port) }, Flow.Local)?.Send(response);
    }
}
