using System.Security.Cryptography;

namespace Ng911.Media;

/// <summary>An RTP session with one peer (RFC 3550). Every datagram of a stream, in or out, passes through here.</summary>
internal sealed class RtpSession : IDisposable
{
    private readonly MediaKind _kind;
    private readonly PortPool _pool;
    private readonly PortPair _ports;
    private readonly SourceLatch _latch;
    private readonly RtcpLatch _rtcpLatch = new();
    private readonly Reception _reception;
    private readonly int _mostPerFrame;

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

    /// <summary>
    /// One above the highest sequence number sent. It starts low enough for an SRTP receiver not to miss a wrap.
    /// </summary>
    public ushort NextSequence { get; private set; } = (ushort)(Unguessable() & 0x7FFF);

    public StreamStatistics Statistics => new(Rtcp.Sent, _reception.Received, _reception.Lost, _reception.Jitter, Rtcp.RoundTrip);

    /// <summary>RFC 3550 §5.1: identifiers, sequence numbers and timestamps start at random.</summary>
    public static uint Unguessable() => (uint)RandomNumberGenerator.GetInt32(int.MinValue, int.MaxValue);

    public void Configure(StreamSettings settings)
    {
        var (address, port) = (settings.Remote.Address, settings.Remote.Port);
        var rtp = _ports.Rtp.AddressOf(address, port);
        var rtcp = _ports.Rtcp.AddressOf(settings.RemoteRtcp?.Address ?? address, settings.RemoteRtcp?.Port ?? port + 1);
        _latch.Expect(rtp, settings);
        _rtcpLatch.Expect(rtp is null ? null : rtcp);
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

    /// <summary>
    /// Sends a packet that keeps its sequence number, so that the peer sees the loss and order of a relayed stream.
    /// </summary>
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
        var isNew = (isMedia || packet.Ssrc == _reception.Ssrc) && _reception.TryNumber(packet, out index);
        if (isMedia && isNew)
        {
            _reception.Time(packet.Timestamp, format!.ClockRate);
        }

        if (format is not null && settings.Receive && (isNew || !isMedia))
        {
            channel.Receive(packet, format, index);
        }
    }

    private bool ReadRtcp(ReadOnlySpan<byte> datagram, UdpPort port, MediaChannel channel)
    {
        var isPeers = RtcpPacket.TryParse(datagram, Ssrc, out var packet) && (port == _ports.Rtp
            ? port.Sender.Equals(_latch.Destination)
            : _rtcpLatch.Admits(port.Sender, packet.Ssrc == _reception.Ssrc ? _latch.Destination : null));
        if (!isPeers)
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

    private void Report(bool leaving)
    {
        var (port, to) = Settings is { RtcpMux: true }
            ? (_ports.Rtp, _latch.Destination)
            : (_ports.Rtcp, _rtcpLatch.Destination);
        if (to is not null)
        {
            port.TrySend(Rtcp.Write(stackalloc byte[UdpPort.LargestDatagram], leaving), to);
        }
    }
}
