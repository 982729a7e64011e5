using System.Net;

namespace Ng911.Sip;

/// <summary>
/// Decides which new requests to reject under overload. In-dialog requests are never checked here, so calls in progress come
/// first. Used on the loop only.
/// </summary>
internal sealed class AdmissionControl(EventLoop loop, int maxPerSecond)
{
    // Until about this many requests have been served, the code is still being compiled and the caches filled.
    private const int WarmAfter = 5000;

    private static readonly TimeSpan Second = TimeSpan.FromSeconds(1);

    private Window _current = new();
    private Window _previous = new();
    private long _admitted;
    private TimeSpan _windowEnd;
    private TimeSpan? _toleratedUntil;
    private TimeSpan _overloadedUntil;

    private bool IsWarm => _admitted >= WarmAfter;

    // A burst, a pause or a cold start also leaves a backlog, but it clears within this time.
    private TimeSpan Tolerance => TimeSpan.FromSeconds(IsWarm ? 2 : 10);

    public bool Admits(IPAddress source, Backlog backlog)
    {
        var time = loop.Elapsed;
        if (time >= _windowEnd)
        {
            _previous = time < _windowEnd + Second ? _current : new();
            _current = new();
            _windowEnd = time + Second;
        }

        _current.Total++;
        var offered = _current.Offered[source] = _current.Offered.GetValueOrDefault(source) + 1;
        if ((IsOverloaded(time, backlog) || _current.Admitted >= maxPerSecond)
            && !IsLightSource(Math.Max(offered, _previous.Offered.GetValueOrDefault(source))))
        {
            return false;
        }

        _current.Admitted++;
        _admitted++;
        return true;
    }

    private bool IsOverloaded(TimeSpan time, Backlog backlog)
    {
        if (backlog == Backlog.None)
        {
            _toleratedUntil = null;
            return false;
        }

        _toleratedUntil ??= time + Tolerance;
        var isSevere = backlog == Backlog.Full || (backlog == Backlog.Growing && IsWarm);
        if (isSevere || time >= _toleratedUntil || time < _overloadedUntil)
        {
            _overloadedUntil = time + Second;
            return true;
        }

        return false;
    }

    // A source that sends at most half the average rate is not causing the overload, so it is always served.
    private bool IsLightSource(int offered) =>
        2 * offered * Math.Max(_current.Offered.Count, _previous.Offered.Count) <= Math.Max(_current.Total, _previous.Total);

    private sealed class Window
    {
        public Dictionary<IPAddress, int> Offered { get; } = [];

        public int Total { get; set; }

        public int Admitted { get; set; }
    }
}
