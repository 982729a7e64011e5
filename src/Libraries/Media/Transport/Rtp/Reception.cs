namespace Ng911.Media;

/// <summary>
/// Numbers the peer's packets, drops duplicates and keeps the counts for receiver reports (RFC 3550 A.1, A.3, A.8).
/// </summary>
internal sealed class Reception(MediaClock clock)
{
    private const int MostDropout = 3000;
    private const int MostMisorder = 100;

    // For this long after a change of SSRC, the old one's packets are stragglers and not a change back.
    private static readonly TimeSpan Handover = TimeSpan.FromMilliseconds(500);

    private uint? _formerSsrc;
    private TimeSpan _changedAt;
    private uint _highestSequence;
    private long _highest;
    private long _firstOfSource;
    private long _lostBeforeSource;
    private UInt128 _seen;
    private ushort? _afterJump;
    private (long Expected, long Received) _reported;
    private (TimeSpan Arrival, uint Timestamp, int ClockRate) _previous;

    public uint? Ssrc { get; private set; }

    public long Received { get; private set; }

    public long Lost => _highest - Received;

    public TimeSpan Jitter { get; private set; }

    /// <summary>Gives the packet its place in the stream, counted from 1. False for one to discard.</summary>
    public bool TryNumber(in RtpPacket packet, out long index)
    {
        index = 0;
        var step = (int)(short)(packet.Sequence - _highestSequence);
        if (packet.Ssrc != Ssrc)
        {
            if (packet.Ssrc == _formerSsrc && clock.Now - _changedAt < Handover)
            {
                return false;
            }

            (_formerSsrc, Ssrc, _changedAt) = (Ssrc, packet.Ssrc, clock.Now);
            (_firstOfSource, _lostBeforeSource) = (_highest + 1, Lost);
            step = Restart(packet.Sequence, step: 1);
        }
        else if (step is > MostDropout or < -MostMisorder)
        {
            // A jump is believed when the next packet follows it. The one that made the jump then counts as lost.
            if (packet.Sequence != _afterJump)
            {
                _afterJump = (ushort)(packet.Sequence + 1);
                return false;
            }

            step = Restart(packet.Sequence, step: 2);
        }

        index = _highest + step;
        if (step > 0)
        {
            _seen = step < 128 ? _seen << step : 0;
            _highest = index;
            _highestSequence += (uint)step;
        }

        var bit = UInt128.One << (int)(_highest - index);
        if (index < _firstOfSource || (_seen & bit) != 0)
        {
            return false;
        }

        _seen |= bit;
        Received++;
        return true;
    }

    /// <summary>Takes a packet whose timestamp is its sampling time into the jitter estimate.</summary>
    public void Time(uint timestamp, int clockRate)
    {
        if (clockRate > 0 && clockRate == _previous.ClockRate)
        {
            var sampled = MediaClock.TimeOf((int)(timestamp - _previous.Timestamp), clockRate);
            var deviation = (clock.Now - _previous.Arrival - sampled).Duration();

            // Anything larger is a jump in the timestamps, not the network's doing.
            Jitter += deviation < TimeSpan.FromSeconds(3) ? (deviation - Jitter) / 16 : TimeSpan.Zero;
        }

        _previous = (clock.Now, timestamp, clockRate);
    }

    /// <summary>The report on what came since the last one, or null when nothing did (§6.4).</summary>
    public ReportBlock? Report()
    {
        var (expected, received) = (_highest - _reported.Expected, Received - _reported.Received);
        if (Ssrc is not { } ssrc || received == 0)
        {
            return null;
        }

        _reported = (_highest, Received);
        var fraction = expected > received ? (byte)((expected - received) * 256 / expected) : (byte)0;
        var jitter = (uint)(Jitter.TotalSeconds * _previous.ClockRate);
        return new ReportBlock(ssrc, fraction, (int)Math.Min(Lost - _lostBeforeSource, 0x7FFFFF), _highestSequence, jitter);
    }

    private int Restart(ushort sequence, int step)
    {
        (_highestSequence, _afterJump, _previous) = ((uint)(sequence - step), null, default);
        return step;
    }
}
