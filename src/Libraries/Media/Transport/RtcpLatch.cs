using System.Net;

namespace Ng911.Media;

/// <summary>
/// Finds the peer's RTCP, to which a NAT gives a port of its own. As for RTP, the signalled address always wins.
/// </summary>
internal sealed class RtcpLatch
{
    private SocketAddress? _signalled;
    private SocketAddress? _latched;

    public SocketAddress? Signalled => _signalled;

    /// <summary>Where the peer's reports come from, if that is not the signalled address.</summary>
    public SocketAddress? Nat => Equals(_latched, _signalled) ? null : _latched;

    public void Expect(SocketAddress? signalled)
    {
        if (!Equals(signalled, _signalled))
        {
            (_signalled, _latched) = (signalled, null);
        }
    }

    /// <summary>The source of RTP has changed, and what was learnt from the old one no longer holds.</summary>
    public void ForgetNat()
    {
        if (Nat is not null)
        {
            _latched = null;
        }
    }

    /// <param name="rtpSource">Where the accepted RTP with this packet's SSRC comes from, if there is any.</param>
    public bool Admits(SocketAddress from, SocketAddress? rtpSource)
    {
        if (from.Equals(_signalled))
        {
            _latched = _signalled;
        }
        else if (rtpSource is not null && !from.Equals(_latched) && _latched?.Equals(_signalled) != true)
        {
            var sender = UdpPort.EndPointOf(from);
            _latched = sender.Address.Equals(UdpPort.EndPointOf(rtpSource).Address) ? sender.Serialize() : _latched;
        }

        return from.Equals(_latched);
    }
}
