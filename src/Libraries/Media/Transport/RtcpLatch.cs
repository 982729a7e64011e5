using System.Net;

namespace Ng911.Media;

/// <summary>
/// Learns where the peer's RTCP comes from, since a NAT maps it to a separate port. As for RTP, the signalled address always
/// wins.
/// </summary>
internal sealed class RtcpLatch
{
    private SocketAddress? _signalled;
    private SocketAddress? _latched;

    public SocketAddress? Signalled => _signalled;

    /// <summary>Where the peer's reports come from, if that is not the signalled address.</summary>
    public SocketAddress? Nat => Equals(_latched, _signalled) ? null : _latched;

    private bool IsLatchedToSignalled => _latched is not null && _latched.Equals(_signalled);

    public void Expect(SocketAddress? signalled)
    {
        if (!Equals(signalled, _signalled))
        {
            _signalled = signalled;
            _latched = null;
        }
    }

    /// <summary>Call when the source of RTP changes: the RTCP address learnt for the old source is then wrong.</summary>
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
        else if (rtpSource is not null && !from.Equals(_latched) && !IsLatchedToSignalled)
        {
            var sender = UdpPort.EndPointOf(from);
            if (sender.Address.Equals(UdpPort.EndPointOf(rtpSource).Address))
            {
                _latched = sender.Serialize();
            }
        }

        return from.Equals(_latched);
    }
}
