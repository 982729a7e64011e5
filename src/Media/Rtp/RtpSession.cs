using System.Net;
using System.Security.Cryptography;

namespace Ng911.Media;

/// <summary>An RTP session with one peer (RFC 3550). Every datagram of a stream, in or out, passes through here.</summary>
internal sealed class RtpSession : IDisposable
{
    private readonly MediaKind _kind;
    private readonly PortPool _pool;
    private readonly PortPair _ports;
    private readonly SourceLatch _latch;
    private readonly Reception _reception;
    private readonly int _mostPerFrame;
    private SocketAddress? _signalledRtcp;
    private SocketAddress? _latchedRtcp;

    public RtpSession(MediaKind kind, PortPool pool, PortPair ports, string canonicalName, MediaClock clock)
    {
        (_kind, _pool, _ports) = (kind, pool, ports);
        _latch = new SourceLatch(kind, clock);
        _reception = new Reception(clock);
        Rtcp = new RtcpReporter(Ssrc, canonicalName, _reception, clock);

        // A flood on one port must not use up the frame that all calls share.
        _mostPerFrame = kind == MediaKind.Video ? 256 : 64;
    }

    public uint Ssrc { get; } = Unguessable();

    public int Port => _ports.Rtp.Number;

    public RtcpReporter Rtcp { get; }

    public StreamSettings? Settings { get; private set; }

    public bool CanSend => Settings is { Send: true } && _latch.Destination is not null;

    /// <summary>One above the highest sequence number sent. It starts low enough for an SRTP receiver not to miss a wrap.</summary>
    public ushort NextSequence { get; private set; } = (ushort)(Unguessable() & 0x7FFF);

    public StreamStatistics Statistics => new(Rtcp.Sent, _reception.Received, _reception.Lost, _reception.Jitter, Rtcp.RoundTrip);

    /// <summary>RFC 3550 §5.1: identifiers, sequence numbers and timestamps start at random.</summary>
    public static uint Unguessable() => (uint)RandomNumberGenerator.GetInt32(int.MinValue, int.MaxValue);

    public void Configure(StreamSettings settings)
    {
        var (address, port) = (settings.Remote.Address, settings.Remote.Port);
        var rtcp = _ports.Rtcp.AddressOf(settings.RemoteRtcp?.Address ?? address, settings.RemoteRtcp?.Port ?? port + 1);
        if (!Equals(rtcp, _signalledRtcp))
        {
            (_signalledRtcp, _latchedRtcp) = (rtcp, null);
        }

        _latch.Expect(_ports.Rtp.AddressOf(address, port), settings);
        Settings = settings;
    }

    /// <summary>Hands what has arrived to the channel and sends a report if one is due. True when the peer was heard.</summary>
    public bool Poll(MediaChannel channel)
    {
        // Media can outrun the answer. Early text and key frames wait in the socket; early audio would only add delay.
        if (Settings is null && _kind != MediaKind.Audio)
        {
            return false;
        }

        var heard = Drain(_ports.Rtp, channel) | Drain(_ports.Rtcp, channel);
        if (Rtcp.IsDue)
        {
            Report(leaving: false);
        }

        return heard;
    }

    /// <summary>Sends a packet under our SSRC and the next sequence number.</summary>
    public void Send(in RtpPacket packet) => SendNumbered(packet with { Sequence = NextSequence });

    /// <summary>Sends a packet that keeps its sequence number, so that the peer sees the loss and order of a relayed stream.</summary>
    public void SendNumbered(in RtpPacket packet)
    {
        if (!CanSend)
        {
            return;
        }

        if ((short)(packet.Sequence - NextSequence) >= 0)
        {
            NextSequence = (ushort)(packet.Sequence + 1);
        }

        Span<byte> datagram = stackalloc byte[packet.Length];
        (packet with { Ssrc = Ssrc }).WriteTo(datagram);
        if (_ports.Rtp.TrySend(datagram, _latch.Destination!))
        {
            Rtcp.Count(packet);
        }
    }

    public void Dispose()
    {
        Report(leaving: true);
        _pool.Return(_ports);
    }

    private bool Drain(UdpPort port, MediaChannel channel)
    {
        Span<byte> buffer = stackalloc byte[UdpPort.LargestDatagram];
        var heard = false;
        for (var count = 0; count < _mostPerFrame && port.TryReceive(buffer, out var length); count++)
        {
            var datagram = buffer[..length];
            if (Settings is { } settings)
            {
                var isRtcp = port == _ports.Rtcp
                    || (RtcpPacket.Resembles(datagram) && (settings.RtcpMux || settings.Arriving(datagram[1] & 0x7F) is null));
                heard |= isRtcp ? ReadRtcp(datagram, port, channel) : ReadRtp(datagram, settings, channel);
            }
        }

        return heard;
    }

    private bool ReadRtp(ReadOnlySpan<byte> datagram, StreamSettings settings, MediaChannel channel)
    {
        if (!RtpPacket.TryParse(datagram, out var packet))
        {
            return false;
        }

        if (_latch.Admits(_ports.Rtp.Sender, packet.Ssrc))
        {
            Accept(packet, settings, channel);
            return true;
        }

        var expected = settings.Receive && settings.Arriving(packet.PayloadType) is not null;
        if (!expected || _latch.Consider(_ports.Rtp.Sender, packet, datagram) is not { } probation)
        {
            return false;
        }

        foreach (var kept in probation)
        {
            if (RtpPacket.TryParse(kept, out var early))
            {
                Accept(early, settings, channel);
            }
        }

        return true;
    }

    private void Accept(in RtpPacket packet, StreamSettings settings, MediaChannel channel)
    {
        // Comfort noise, keep-alives and key presses use up sequence numbers, but some peers send them under an SSRC of their
        // own, and that is no change of source.
        var format = settings.Arriving(packet.PayloadType);
        var isMedia = format is { Codec: not Codec.TelephoneEvent };
        var index = 0L;
        if ((isMedia || packet.Ssrc == _reception.Ssrc) && _reception.TryNumber(packet, out index))
        {
            if (isMedia)
            {
                _reception.Time(packet.Timestamp, format!.ClockRate);
            }
        }
        else if (isMedia)
        {
            return;
        }

        if (format is not null && settings.Receive)
        {
            channel.Receive(packet, format, index);
        }
    }

    private bool ReadRtcp(ReadOnlySpan<byte> datagram, UdpPort port, MediaChannel channel)
    {
        if (!RtcpPacket.TryParse(datagram, Ssrc, out var packet) || !AdmitsRtcp(port, packet.Ssrc))
        {
            return false;
        }

        Rtcp.Read(packet);
        if (packet.WantsKeyFrame)
        {
            channel.KeyFrameWanted();
        }

        return true;
    }

    private bool AdmitsRtcp(UdpPort port, uint ssrc)
    {
        var from = port.Sender;
        if (port == _ports.Rtp)
        {
            return from.Equals(_latch.Destination);
        }

        if (from.Equals(_signalledRtcp))
        {
            _latchedRtcp = _signalledRtcp;
        }
        else if (ssrc == _reception.Ssrc && !from.Equals(_latchedRtcp) && _latch.Destination is { } peer)
        {
            // A NAT gives RTCP a port of its own. It is the peer's when it has the IP address and the SSRC of the peer's RTP.
            var sender = UdpPort.EndPointOf(from);
            var signalledIsLive = _latchedRtcp is not null && _latchedRtcp.Equals(_signalledRtcp);
            _latchedRtcp = !signalledIsLive && sender.Address.Equals(UdpPort.EndPointOf(peer).Address) ? sender.Serialize() : _latchedRtcp;
        }

        return from.Equals(_latchedRtcp);
    }

    private void Report(bool leaving)
    {
        var (port, to) = Settings is { RtcpMux: true } ? (_ports.Rtp, _latch.Destination) : (_ports.Rtcp, _latchedRtcp ?? _signalledRtcp);
        if (to is not null)
        {
            port.TrySend(Rtcp.Write(stackalloc byte[UdpPort.LargestDatagram], leaving), to);
        }
    }
}
