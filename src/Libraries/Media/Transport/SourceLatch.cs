using System.Net;

namespace Ng911.Media;

/// <summary>
/// Decides whose packets are the peer's, and where ours go. The signalled address always wins. Any other source must pass a
/// probation, and can do so only while the place is empty or held by a less likely one.
/// </summary>
internal sealed class SourceLatch(MediaKind kind, MediaClock clock)
{
    private const int MostCandidates = 4;
    private const int MostPacketsKept = 16;

    // A source at an IP address that signalling never mentioned waits this long, so that a likelier one can come first.
    private static readonly TimeSpan HeadStart = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan RebindingSilence = TimeSpan.FromSeconds(1);

    // Text is sparse: a handful of packets is a whole word, and half a minute's silence is only a pause.
    private readonly int _probation = kind == MediaKind.Text ? 2 : 4;
    private readonly TimeSpan _deadSilence = TimeSpan.FromSeconds(kind == MediaKind.Audio ? 3 : 60);

    private readonly List<Candidate> _candidates = [];
    private IPAddress?[] _familiar = [];
    private SocketAddress? _signalled;
    private SocketAddress? _latched;
    private SocketAddress? _displaced;
    private SocketAddress? _givenUp;
    private TimeSpan _givenUpAt;
    private bool _latchedIsFamiliar;
    private bool _rulesOutNat;
    private uint? _reportedSsrc;
    private uint _ssrc;
    private TimeSpan _heardAt;

    /// <summary>Where the peer listens, wherever it sends from (RFC 3264 §5.1).</summary>
    public SocketAddress? Signalled => _signalled;

    /// <summary>Where the packets that count come from.</summary>
    public SocketAddress? Source => _latched ?? _signalled;

    /// <summary>
    /// A source that is sent a copy of everything. A NAT that maps the peer's port to another cannot be told from a peer that
    /// sends from a second port, and behind a NAT only the source is reachable (RFC 4961).
    /// </summary>
    public SocketAddress? Nat =>
        _latched is null || _latched.Equals(_signalled) ? null
        : _latchedIsFamiliar || (!_rulesOutNat && _reportedSsrc is null) ? _latched
        : null;

    public void Expect(SocketAddress? signalled, StreamSettings settings)
    {
        _familiar = [settings.Remote.Address.MapToIPv6(), settings.SignallingAddress?.MapToIPv6()];

        // A peer whose signalling comes from the address in its SDP has no NAT at another address. With SRTP, any source that
        // gets this far has the peer's key.
        _rulesOutNat = settings.Srtp is null && _familiar[0]!.Equals(_familiar[1]);
        if (!Equals(signalled, _signalled))
        {
            _reportedSsrc = null;
            (_givenUp, _givenUpAt) = (Equals(Source, _signalled) ? _signalled : null, clock.Now);
            (_signalled, _latched, _displaced) = (signalled, null, null);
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
            (_latched, _displaced) = (_signalled, null);
        }
        else if (from.Equals(_displaced))
        {
            // It was not dead but quiet, as a caller in hiding is, and it was here first.
            (_latched, _displaced) = (_displaced, null);
        }
        else if (!from.Equals(_latched))
        {
            return false;
        }

        (_ssrc, _heardAt) = (ssrc, clock.Now);
        return true;
    }

    /// <summary>
    /// Considers a packet that was not admitted. When it ends its source's probation, returns the datagrams of that
    /// probation, since a caller's first words are among them.
    /// </summary>
    public Queue<byte[]>? Consider(SocketAddress from, in RtpPacket packet, ReadOnlySpan<byte> datagram)
    {
        if (_signalled is null || !MayReplaceLatch(from, packet.Ssrc) || CandidateAt(from) is not { } candidate)
        {
            return null;
        }

        candidate.Add(packet, datagram, clock.Now);
        if (candidate.Packets.Count < _probation || (!candidate.IsFamiliar && clock.Now - candidate.Since < HeadStart))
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

        (_latched, _latchedIsFamiliar, _ssrc, _heardAt) = (candidate.Address, candidate.IsFamiliar, packet.Ssrc, clock.Now);
        _candidates.Clear();
        return candidate.Packets;
    }

    private bool MayReplaceLatch(SocketAddress from, uint ssrc)
    {
        // RFC 3264 §8.3.1: the address that the peer has moved from goes on sending for a moment.
        if (from.Equals(_givenUp) && clock.Now - _givenUpAt < _deadSilence)
        {
            return false;
        }

        // A NAT that rebinds changes the address but not the SSRC, which a stranger off the path does not know.
        var silence = clock.Now - _heardAt;
        if (_latched is not null && ssrc == _ssrc && silence >= RebindingSilence)
        {
            return true;
        }

        if (_signalled!.Equals(_latched) || (ssrc != (_reportedSsrc ?? ssrc) && !IsFamiliar(from)))
        {
            return false;
        }

        if (_latched is null || (!_latchedIsFamiliar && ssrc == _reportedSsrc && ssrc != _ssrc))
        {
            return true;
        }

        // A stranger who came first must not keep out a peer that sends from its own address, but from another port.
        return _latchedIsFamiliar ? silence >= _deadSilence && IsFamiliar(from) : silence >= _deadSilence || IsFamiliar(from);
    }

    private bool IsFamiliar(SocketAddress from) => _familiar.Contains(UdpPort.EndPointOf(from).Address.MapToIPv6());

    private Candidate? CandidateAt(SocketAddress from)
    {
        if (_candidates.Find(candidate => candidate.Address.Equals(from)) is { } known)
        {
            return known;
        }

        var newcomer = new Candidate(UdpPort.EndPointOf(from).Serialize(), IsFamiliar(from));
        if (_candidates.Count == MostCandidates)
        {
            // A spray from many ports displaces only its own kind, not a source that is on its way through probation.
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
                Since = Packets.Count > 1 && _expected?.Ssrc == packet.Ssrc ? Since : now;
                Packets.Clear();
            }
            else if (Packets.Count == MostPacketsKept)
            {
                Packets.Dequeue();
            }

            _expected = (packet.Ssrc, (ushort)(packet.Sequence + 1));
            Packets.Enqueue(datagram.ToArray());
        }
    }
}
