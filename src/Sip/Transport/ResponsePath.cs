using System.Net;

namespace Ng911.Sip;

/// <summary>The way back to a request's sender (RFC 3261 §18.2.2, RFC 3581 §4).</summary>
internal readonly struct ResponsePath(INetwork network, Flow flow, Via? via)
{
    public void Send(byte[] response)
    {
        var port = via?.Port ?? SipEndPoint.DefaultPortOf(flow.Remote.Transport);
        var isDirect = flow.IsReliable || via is null || via.Parameters.Has("rport") || port == flow.Remote.EndPoint.Port;
        if (isDirect && (flow.Send(response) is null || !flow.IsReliable || via is null))
        {
            return;
        }

        // Only the port is taken from the Via, so a forged one cannot aim us at a third party.
        network.Open(flow.Remote with { EndPoint = new IPEndPoint(flow.Remote.Address, port) }, flow.Local)?.Send(response);
    }
}
