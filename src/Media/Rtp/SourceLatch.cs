using System.Net;

namespace Ng911.Media;

/// <summary>
/// Symmetric RTP: decides whose packets are the peer's, and so where ours go. The signalled address always wins. Any other source
/// must pass a probation, and can do so only while the place is empty.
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
    private uint _ssrc;
    private TimeSpan _heardAt;

    public SocketAddress? Destination => _latched ?? _signalled;

    public void Expect(SocketAddress? signalled, StreamSettings settings)
    {
        _familiar = [settings.Remote.Address.MapToIPv6(), settings.SignallingAddress?.MapToIPv6()];
        if (!Equals(signalled, _signalled))
        {
            (_givenUp, _givenUpAt) = (Equals(Destination, _signalled) ? _signalled : null, clock.Now);
            (_signalled, _latched, _displaced) = (signalled, null, null);
            _candidates.Clear();
        }
    }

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
        else if (packet.Ssrc != _ssrc)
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

        var silence = clock.Now - _heardAt;

        // A NAT that rebinds changes the address but not the SSRC, which a stranger off the path does not know.
        return _latched is null
            || (ssrc == _ssrc && silence >= RebindingSilence)
            || (!_latched.Equals(_signalled) && silence >= _deadSilence && (!_latchedIsFamiliar || IsFamiliar(from)));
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
