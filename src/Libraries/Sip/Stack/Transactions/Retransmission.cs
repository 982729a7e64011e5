namespace Ng911.Sip;

/// <summary>
/// Repeats something after T1 and then at doubling intervals: timers A, E and G, and a 2xx that waits for its ACK.
/// </summary>
internal sealed class Retransmission
{
    private readonly EventLoop _loop;
    private readonly TimeSpan _longest;
    private readonly Action _send;
    private TimeSpan _interval = Timers.T1;
    private Alarm _next;

    public Retransmission(EventLoop loop, TimeSpan longest, Action send)
    {
        (_loop, _longest, _send) = (loop, longest, send);
        _next = loop.After(_interval, Repeat);
    }

    /// <summary>RFC 3261 §17.1.2.2: after a provisional response, every further interval is the longest.</summary>
    public void SlowDown() => _interval = _longest;

    public void Stop() => _next.Cancel();

    private void Repeat()
    {
        _interval = 2 * _interval < _longest ? 2 * _interval : _longest;
        _next = _loop.After(_interval, Repeat);
        _send();
    }
}
