using System.Net;

namespace Ng911.Sip;

/// <summary>
/// Decides which new requests to refuse when there are more than can be served. Requests inside a dialog never come here, so
/// calls in progress go first. Used on the loop only.
/// </summary>
internal sealed class Admission(EventLoop loop, int mostPerSecond)
{
    // Until about this many requests have been served, the code is still being compiled and the caches filled.
    private const int WarmAfter = 5000;

    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private Window _now = new();
    private Window _before = new();
    private long _admitted;
    private TimeSpan _windowEnd;
    private TimeSpan? _borneUntil;
    private TimeSpan _overloadedUntil;

    private bool IsWarm => _admitted >= WarmAfter;

    // A burst, a pause or a cold start leaves a backlog too, but that is worked off sooner than this.
    private TimeSpan Tolerance => TimeSpan.FromSeconds(IsWarm ? 2 : 10);

    public bool Admits(IPAddress source, Backlog backlog)
    {
        var time = loop.Elapsed;
        if (time >= _windowEnd)
        {
            (_before, _now, _windowEnd) = (time < _windowEnd + Second ? _now : new(), new(), time + Second);
        }

        _now.Total++;
        var offered = _now.Offered[source] = _now.Offered.GetValueOrDefault(source) + 1;
        if ((IsOverloaded(time, backlog) || _now.Admitted >= mostPerSecond)
            && !IsModest(Math.Max(offered, _before.Offered.GetValueOrDefault(source))))
        {
            return false;
        }

        _now.Admitted++;
        _admitted++;
        return true;
    }

    private bool IsOverloaded(TimeSpan time, Backlog backlog)
    {
        _borneUntil = backlog == Backlog.None ? null : _borneUntil ?? time + Tolerance;
        var isHopeless = backlog == Backlog.Full || (backlog == Backlog.Growing && IsWarm);
        if (backlog != Backlog.None && (isHopeless || time >= _borneUntil || time < _overloadedUntil))
        {
            _overloadedUntil = time + Second;
            return true;
        }

        return false;
    }

    // A source that asks for under half of the average is not the cause, and is served whatever the others do.
    private bool IsModest(int offered) =>
        2 * offered * Math.Max(_now.Offered.Count, _before.Offered.Count) <= Math.Max(_now.Total, _before.Total);

    private sealed class Window
    {
        public Dictionary<IPAddress, int> Offered { get; } = [];

        public int Total { get; set; }

        public int Admitted { get; set; }
    }
}
