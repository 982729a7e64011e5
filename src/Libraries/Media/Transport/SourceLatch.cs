using System.Net;

namespace Ng911.Media;

/// <summary>
/// Decides which source address is the peer's, and where our packets go. The signalled address always wins. Any other source
/// must first pass probation (several packets in sequence). A source is "familiar" if it has the IP address of the SDP or of
/// the signalling, and a familiar source is preferred. docs/media.md lists the rules.
/// </summary>
internal sealed class SourceLatch(MediaKind kind, MediaClock clock)
{
    private const int MaxCandidates = 4;
    private const int MaxPacketsKept = 16;

    // An unfamiliar source waits this long, so that a familiar one has time to arrive.
    private static readonly TimeSpan UnfamiliarSourceDelay = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RebindingSilence = TimeSpan.FromSeconds(1);

    // Text is sparse: a handful of packets is a whole word, and half a minute's silence is only a pause.
    private readonly int _probationPackets = kind == MediaKind.Text ? 2 : 4;
    private readonly TimeSpan _silenceTimeout = TimeSpan.FromSeconds(kind == MediaKind.Audio ? 3 : 60);

    private readonly List<Candidate> _candidates = [];
    private IPAddress?[] _familiar = [];
    private SocketAddress? _signalled;
    private SocketAddress? _latched;

    // A source that was replaced only because it was silent. It is accepted again as soon as it sends.
    private SocketAddress? _displaced;

    // The signalled address before the last re-INVITE that changed it.
    private SocketAddress? _previousSignalled;
    private TimeSpan _signalledChangedAt;
    private bool _latchedIsFamiliar;
    private bool _rulesOutNat;
    private uint? _reportedSsrc;
    private uint _ssrc;
    private TimeSpan _heardAt;

    /// <summary>Where the peer listens, wherever it sends from (RFC 3264 §5.1).</summary>
    public SocketAddress? Signalled => _signalled;

    /// <summary>The address whose packets we accept.</summary>
    public SocketAddress? Source => _latched ?? _signalled;

    /// <summary>
    /// A source that gets a copy of everything that we send, or null. We cannot tell a NAT from a peer that sends from a second
    /// port, and a peer behind a NAT can be reached only at its source address (RFC 4961).
    /// </summary>
    public SocketAddress? Nat
    {
        get
        {
            if (_latched is null || _latched.Equals(_signalled))
            {
                return null;
            }

            var peerMayHaveNat = !_rulesOutNat && _reportedSsrc is null;
            return _latchedIsFamiliar || peerMayHaveNat ? _latched : null;
        }
    }

    public void Expect(SocketAddress? signalled, StreamSettings settings)
    {
        _familiar = [settings.Remote.Address.MapToIPv6(), settings.SignallingAddress?.MapToIPv6()];

        // A peer whose signalling comes from the address in its SDP has no NAT at another address. With SRTP the check is not
        // needed, because every source that reaches the latch has the peer's key.
        _rulesOutNat = settings.Srtp is null && _familiar[0]!.Equals(_familiar[1]);
        if (!Equals(signalled, _signalled))
        {
            _reportedSsrc = null;
            _previousSignalled = Equals(Source, _signalled) ? _signalled : null;
            _signalledChangedAt = clock.Now;
            _signalled = signalled;
            _latched = null;
            _displaced = null;
            _candidates.Clear();
        }
    }

    /// <summary>
    /// RTCP has come from the signalled address, so the peer is there even if it is silent. A source at an unfamiliar address
    /// is then the peer's only if it has the SSRC of those reports.
    /// </summary>
    public void ConfirmSignalled(uint ssrc) => _reportedSsrc = ssrc;

    /// <summary>True for a packet from the signalled or the latched source.</summary>
    public bool Admits(SocketAddress from, uint ssrc)
    {
        if (from.Equals(_signalled))
        {
            _latched = _signalled;
            _displaced = null;
        }
        else if (from.Equals(_displaced))
        {
            // The earlier source was only silent, as a caller in hiding may be, so it gets its place back.
            _latched = _displaced;
            _displaced = null;
        }
        else if (!from.Equals(_latched))
        {
            return false;
        }

        _ssrc = ssrc;
        _heardAt = clock.Now;
        return true;
    }

    /// <summary>
    /// Considers a packet that was not admitted. If its source now passes probation, latches that source and returns the
    /// datagrams that it sent meanwhile, because they hold the caller's first words.
    /// </summary>
    public Queue<byte[]>? Consider(SocketAddress from, in RtpPacket packet, ReadOnlySpan<byte> datagram)
    {
        if (_signalled is null || !MayReplaceLatch(from, packet.Ssrc) || CandidateAt(from) is not { } candidate)
        {
            return null;
        }

        candidate.Add(packet, datagram, clock.Now);
        var mustWait = !candidate.IsFamiliar && clock.Now - candidate.Since < UnfamiliarSourceDelay;
        if (candidate.Packets.Count < _probationPackets || mustWait)
        {
            return null;
        }

        if (candidate.IsFamiliar != _latchedIsFamiliar)
        {
            _displaced = null;
        }
        else if (packet.Ssrc != _ssrc && packet.Ssrc != _reportedSsrc)
        {
            _displaced ??= _latched;
        }

        _latched = candidate.Address;
        _latchedIsFamiliar = candidate.IsFamiliar;
        _ssrc = packet.Ssrc;
        _heardAt = clock.Now;
        _candidates.Clear();
        return candidate.Packets;
    }

    private bool MayReplaceLatch(SocketAddress from, uint ssrc)
    {
        // RFC 3264 §8.3.1: the peer's previous address may keep sending for a moment.
        if (from.Equals(_previousSignalled) && clock.Now - _signalledChangedAt < _silenceTimeout)
        {
            return false;
        }

        // A NAT that rebinds changes the address but not the SSRC, which an off-path attacker does not know.
        var silence = clock.Now - _heardAt;
        if (_latched is not null && ssrc == _ssrc && silence >= RebindingSilence)
        {
            return true;
        }

        var contradictsRtcp = _reportedSsrc is not null && ssrc != _reportedSsrc;
        if (_signalled!.Equals(_latched) || (contradictsRtcp && !IsFamiliar(from)))
        {
            return false;
        }

        if (_latched is null || (!_latchedIsFamiliar && ssrc == _reportedSsrc && ssrc != _ssrc))
        {
            return true;
        }

        // A stranger who came first must not keep out a peer that sends from its own address, but from another port.
        var hasTimedOut = silence >= _silenceTimeout;
        return _latchedIsFamiliar ? hasTimedOut && IsFamiliar(from) : hasTimedOut || IsFamiliar(from);
    }

    private bool IsFamiliar(SocketAddress from) => _familiar.Contains(UdpPort.EndPointOf(from).Address.MapToIPv6());

    private Candidate? CandidateAt(SocketAddress from)
    {
        if (_candidates.Find(candidate => candidate.Address.Equals(from)) is { } known)
        {
            return known;
        }

        var newcomer = new Candidate(UdpPort.EndPointOf(from).Serialize(), IsFamiliar(from));
        if (_candidates.Count == MaxCandidates)
        {
            // Evict the weakest, so that a flood from many ports cannot push out a source that is partway through probation.
            var weakest = _candidates.MinBy(candidate => (candidate.IsFamiliar, candidate.Packets.Count))!;
            if (weakest.IsFamiliar && !newcomer.IsFamiliar)
            {
                return null;
            }

            _candidates.Remove(weakest);
        }

        _candidates.Add(newcomer);
        return newcomer;
    }

    private sealed record Candidate(SocketAddress Address, bool IsFamiliar)
    {
        private (uint Ssrc, ushort Sequence)? _expected;

        public Queue<byte[]> Packets { get; } = [];

        public TimeSpan Since { get; private set; }

        public void Add(in RtpPacket packet, ReadOnlySpan<byte> datagram, TimeSpan now)
        {
            if (_expected != (packet.Ssrc, packet.Sequence))
            {
                // A loss restarts the count of packets. It restarts the time too, unless this SSRC was already in sequence.
                if (Packets.Count <= 1 || _expected?.Ssrc != packet.Ssrc)
                {
                    Since = now;
                }

                Packets.Clear();
            }
            else if (Packets.Count == MaxPacketsKept)
            {
                Packets.Dequeue();
            }

            _expected = (packet.Ssrc, (ushort)(packet.Sequence + 1));
            Packets.Enqueue(datagram.ToArray());
        }
    }
}
