using System.Net;
using System.Security.Cryptography;
using Ng911.Sockets;

namespace Ng911.Media;

/// <summary>An RTP session with one peer (RFC 3550). Every datagram of a stream, in or out, passes through here.</summary>
internal sealed class RtpSession : IDisposable
{
    private readonly MediaKind _kind;
    private readonly PortPool _pool;
    private readonly PortPair _ports;
    private readonly SourceLatch _latch;
    private readonly RtcpLatch _rtcpLatch = new();
    private readonly ReceiverState _receiver;
    private readonly MediaClock _clock;
    private readonly int _maxDatagramsPerFrame;
    private SrtpSender? _sender;
    private PeerKeys? _peerKeys;
    private long _rejected;

    public RtpSession(MediaKind kind, PortPool pool, PortPair ports, string canonicalName, MediaClock clock)
    {
        _kind = kind;
        _pool = pool;
        _ports = ports;
        _clock = clock;
        _latch = new SourceLatch(kind, clock);
        _receiver = new ReceiverState(clock);
        Rtcp = new RtcpReporter(RandomUInt32(), canonicalName, _receiver, clock);

        // A flood on one port must not use up the 20 ms that all of a thread's calls share.
        _maxDatagramsPerFrame = kind == MediaKind.Video ? 256 : 64;
    }

    public uint Ssrc => Rtcp.Ssrc;

    public int Port => _ports.Rtp.Number;

    public RtcpReporter Rtcp { get; }

    public StreamSettings? Settings { get; private set; }

    public bool CanSend => Settings is { Send: true } && _latch.Signalled is not null;

    /// <summary>One above the highest sequence number sent.</summary>
    public ushort NextSequence { get; private set; } = FirstSequence();

    public StreamStatistics Statistics =>
        new(Rtcp.Sent, _receiver.Received, _receiver.Lost, _receiver.Jitter, Rtcp.RoundTrip) { Rejected = _rejected };

    /// <summary>RFC 3550 §5.1: identifiers, sequence numbers and timestamps start at random.</summary>
    public static uint RandomUInt32() => (uint)RandomNumberGenerator.GetInt32(int.MinValue, int.MaxValue);

    public void Configure(StreamSettings settings)
    {
        var address = settings.Remote.Address;
        var port = settings.Remote.Port;
        var rtp = _ports.Rtp.AddressOf(address, port);
        var rtcp = _ports.Rtcp.AddressOf(settings.RemoteRtcp?.Address ?? address, settings.RemoteRtcp?.Port ?? port + 1);
        _latch.Expect(rtp, settings);
        _rtcpLatch.Expect(rtp is null ? null : rtcp);
        SetKeys(settings.Srtp);
        Settings = settings;
    }

    /// <summary>Passes new packets to the channel, and sends a report if one is due. True if the peer sent any.</summary>
    public bool Poll(MediaChannel channel)
    {
        // Media can arrive before the SDP answer. Early text and video wait in the socket. Early audio is read and dropped,
        // because it would only add delay.
        if (Settings is null && _kind != MediaKind.Audio)
        {
            return false;
        }

        var heardRtp = Drain(_ports.Rtp, channel);
        var heardRtcp = Drain(_ports.Rtcp, channel);
        if (Rtcp.IsDue)
        {
            SendReport(leaving: false);
        }

        return heardRtp || heardRtcp;
    }

    /// <summary>Sends a packet with our SSRC and the next sequence number.</summary>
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

        Span<byte> buffer = stackalloc byte[packet.Length + (_sender?.RtpOverhead ?? 0)];
        (packet with { Ssrc = Ssrc }).WriteTo(buffer[..packet.Length]);
        var datagram = _sender is null ? buffer : _sender.ProtectRtp(buffer, packet.Length);
        if (TrySend(_ports.Rtp, datagram, _latch.Signalled!, _latch.Nat))
        {
            Rtcp.Count(packet);
        }
    }

    public void Dispose()
    {
        SendReport(leaving: true);
        SetKeys(null);
        Settings = null;
        _pool.Return(_ports);
    }

    // RFC 4568 §6.4: low enough for an SRTP receiver not to miss a wrap.
    private static ushort FirstSequence() => (ushort)(RandomUInt32() & 0x7FFF);

    private static bool TrySend(UdpPort port, ReadOnlySpan<byte> datagram, SocketAddress signalled, SocketAddress? nat)
    {
        if (datagram.IsEmpty)
        {
            return false;
        }

        var isSentToNat = nat is not null && port.TrySend(datagram, nat);
        return port.TrySend(datagram, signalled) || isSentToNat;
    }

    private void SetKeys(SrtpKeys? keys)
    {
        if (keys is null)
        {
            _sender?.Dispose();
            _peerKeys?.Dispose();
            _sender = null;
            _peerKeys = null;
            return;
        }

        _peerKeys ??= new PeerKeys(keys.Receiving, _clock);
        _peerKeys.Change(keys.Receiving);
        if (!keys.Sending.IsSameAs(Settings?.Srtp?.Sending) || !keys.Receiving.IsSameAs(Settings?.Srtp?.Receiving))
        {
            // A peer that re-keys may have lost our rollover counter. A new SSRC restarts it at zero (RFC 4568 §6.4).
            // Adding one gives an SSRC that we have never used, so the keystream is new even if the key is not.
            _sender?.Dispose();
            _sender = new SrtpSender(keys.Sending);
            Rtcp.ChangeSsrc(Ssrc + 1);
            NextSequence = FirstSequence();
        }
    }

    private bool Drain(UdpPort port, MediaChannel channel)
    {
        var inbox = UdpPort.Inbox;
        var heard = false;
        for (var total = 0; total < _maxDatagramsPerFrame; total += Inbox.Room)
        {
            var count = port.ReadInto(inbox);
            for (var index = 0; index < count && Settings is { } settings; index++)
            {
                heard |= Read(inbox.Take(index, port.Sender), port, settings, channel);
            }

            if (count < Inbox.Room)
            {
                break;
            }
        }

        return heard;
    }

    private bool Read(Span<byte> datagram, UdpPort port, StreamSettings settings, MediaChannel channel)
    {
        var isRtcp = port == _ports.Rtcp
            || (RtcpPacket.IsRtcp(datagram) && (settings.RtcpMux || settings.IncomingFormat(datagram[1] & 0x7F) is null));

        // SRTP is checked first, so that only a sender with the key can move the latches or count as the peer.
        if (_peerKeys is not null)
        {
            datagram = _peerKeys.Unprotect(datagram, isRtcp);
            if (datagram.IsEmpty)
            {
                _rejected++;
            }
        }

        var source = _latch.Source;
        var isFromPeer = isRtcp ? ReadRtcp(datagram, port, channel) : ReadRtp(datagram, settings, channel);
        if (!ReferenceEquals(source, _latch.Source))
        {
            _rtcpLatch.ForgetNat();
        }

        return isFromPeer;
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

        var expected = settings.Receive && settings.IncomingFormat(packet.PayloadType) is not null;
        if (!expected || _latch.Consider(_ports.Rtp.Sender, packet, datagram) is not { } firstPackets)
        {
            return false;
        }

        foreach (var kept in firstPackets)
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
        // Comfort noise, keep-alives and key presses use up sequence numbers, but some peers send them with a separate SSRC.
        // That must not count as a change of source.
        var format = settings.IncomingFormat(packet.PayloadType);
        var isMedia = format is { Codec: not Codec.TelephoneEvent };
        var index = 0L;
        var isNew = (isMedia || packet.Ssrc == _receiver.Ssrc) && _receiver.TryNumber(packet, out index);
        if (isMedia && isNew)
        {
            _receiver.UpdateJitter(packet.Timestamp, format!.ClockRate);
        }

        if (format is not null && settings.Receive && (isNew || !isMedia))
        {
            channel.Receive(packet, format, index);
        }
    }

    private bool ReadRtcp(ReadOnlySpan<byte> datagram, UdpPort port, MediaChannel channel)
    {
        var isMuxed = port == _ports.Rtp;
        var isSignalled = port.Sender.Equals(isMuxed ? _latch.Signalled : _rtcpLatch.Signalled);
        if (!RtcpPacket.TryParse(datagram, Ssrc, out var packet))
        {
            return false;
        }

        var isFromPeer = isMuxed
            ? isSignalled || port.Sender.Equals(_latch.Source)
            : _rtcpLatch.Admits(port.Sender, packet.Ssrc == _receiver.Ssrc ? _latch.Source : null);
        if (!isFromPeer)
        {
            return false;
        }

        if (isSignalled)
        {
            _latch.ConfirmSignalled(packet.Ssrc);
        }

        Rtcp.Read(packet);
        if (packet.WantsKeyFrame)
        {
            channel.OnKeyFrameRequested();
        }

        return true;
    }

    private void SendReport(bool leaving)
    {
        // A source that is not sent our media is not sent our reports either.
        var sourceGetsMedia = _latch.Nat is not null || Equals(_latch.Source, _latch.Signalled);
        var (port, signalled, nat) = Settings is { RtcpMux: true }
            ? (_ports.Rtp, _latch.Signalled, _latch.Nat)
            : (_ports.Rtcp, _rtcpLatch.Signalled, sourceGetsMedia ? _rtcpLatch.Nat : null);
        if (signalled is null)
        {
            return;
        }

        Span<byte> buffer = stackalloc byte[UdpPort.MaxDatagramSize];
        var report = Rtcp.Write(buffer, leaving);
        var datagram = _sender is null ? report : _sender.ProtectRtcp(buffer, report.Length);
        TrySend(port, datagram, signalled, nat);
    }
}
