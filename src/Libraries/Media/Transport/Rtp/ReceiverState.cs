namespace Ng911.Media;

/// <summary>
/// Numbers the peer's packets, drops duplicates and keeps the counts for receiver reports (RFC 3550 A.1, A.3, A.8).
/// </summary>
internal sealed class ReceiverState(MediaClock clock)
{
    private const int MaxDropout = 3000;
    private const int MaxMisorder = 100;

    // For this long after a change of SSRC, packets with the old SSRC are dropped as late. After that they are a change back.
    private static readonly TimeSpan SsrcChangeGrace = TimeSpan.FromMilliseconds(500);

    private uint? _formerSsrc;
    private TimeSpan _changedAt;
    private uint _highestSequence;
    private long _highest;
    private long _firstOfSource;
    private long _lostBeforeSource;
    private UInt128 _seen;
    private ushort? _expectedAfterJump;
    private (long Expected, long Received) _reported;
    private (TimeSpan Arrival, uint Timestamp, int ClockRate) _previous;

    public uint? Ssrc { get; private set; }

    public long Received { get; private set; }

    public long Lost => _highest - Received;

    public TimeSpan Jitter { get; private set; }

    /// <summary>Gives the packet's extended sequence number, counted from 1. Returns false if it must be discarded.</summary>
    public bool TryNumber(in RtpPacket packet, out long index)
    {
        index = 0;
        var step = (int)(short)(packet.Sequence - _highestSequence);
        if (packet.Ssrc != Ssrc)
        {
            if (packet.Ssrc == _formerSsrc && clock.Now - _changedAt < SsrcChangeGrace)
            {
                return false;
            }

            _formerSsrc = Ssrc;
            Ssrc = packet.Ssrc;
            _changedAt = clock.Now;
            _firstOfSource = _highest + 1;
            _lostBeforeSource = Lost;
            step = Restart(packet.Sequence, step: 1);
        }
        else if (step is > MaxDropout or < -MaxMisorder)
        {
            // A jump is accepted once the next packet is in sequence with it. The first packet after the jump counts as lost.
            if (packet.Sequence != _expectedAfterJump)
            {
                _expectedAfterJump = (ushort)(packet.Sequence + 1);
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

    /// <summary>Updates the jitter estimate. The timestamp must be the packet's sampling time.</summary>
    public void UpdateJitter(uint timestamp, int clockRate)
    {
        if (clockRate > 0 && clockRate == _previous.ClockRate)
        {
            var sampled = MediaClock.TimeOf((int)(timestamp - _previous.Timestamp), clockRate);
            var deviation = (clock.Now - _previous.Arrival - sampled).Duration();

            // A larger deviation is a jump in the timestamps, not jitter.
            if (deviation < TimeSpan.FromSeconds(3))
            {
                Jitter += (deviation - Jitter) / 16;
            }
        }

        _previous = (clock.Now, timestamp, clockRate);
    }

    /// <summary>The report on the packets received since the last report, or null if there were none (§6.4).</summary>
    public ReportBlock? Report()
    {
        var expected = _highest - _reported.Expected;
        var received = Received - _reported.Received;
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
        _highestSequence = (uint)(sequence - step);
        _expectedAfterJump = null;
        _previous = default;
        return step;
    }
}
