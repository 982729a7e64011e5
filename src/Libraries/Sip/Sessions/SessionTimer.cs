namespace Ng911.Sip;

/// <summary>Session timers (RFC 4028). We never ask for one, but honour one that the peer or a proxy asks for.</summary>
/// <param name="refresh">Sends a refresh.</param>
/// <param name="expired">Called when the peer's refresh is overdue.</param>
internal sealed class SessionTimer(EventLoop loop, Action refresh, Action expired)
{
    // A short interval is accepted rather than answered 422, which would delay an emergency call.
    private const int ShortestSeconds = 2;

    private Alarm? _alarm;
    private int _seconds;
    private int _minSeconds;
    private TimeSpan? _refreshBy;

    /// <summary>RFC 4028 §9: completes our 2xx to an INVITE or UPDATE, and starts the interval.</summary>
    public void Accept(SipRequest request, SipResponse response)
    {
        var peerKnowsTimers = request.Headers.Lists("Supported", "timer") || request.Headers.Lists("Require", "timer");
        var weRefresh = !peerKnowsTimers || RefresherIn(request) == "uas";
        _minSeconds = Math.Max(_minSeconds, request.Headers.Number("Min-SE") ?? 0);
        if (Start(request.Headers.Number("Session-Expires") ?? 0, weRefresh))
        {
            response.Headers.Add("Session-Expires", $"{_seconds};refresher={(weRefresh ? "uas" : "uac")}");
            if (peerKnowsTimers)
            {
                response.Headers.Add("Require", "timer");
            }
        }
    }

    /// <summary>RFC 4028 §7.2: starts the interval from the 2xx to a request of ours.</summary>
    public void Accepted(SipResponse response)
    {
        // A peer that knows nothing of timers leaves the header out, and the proxy that asked for one still wants refreshes.
        Start(response.Headers.Number("Session-Expires") ?? _seconds, weRefresh: RefresherIn(response) != "uas");
    }

    public void Describe(SipRequest request)
    {
        if (_seconds > 0)
        {
            request.Headers.Add("Session-Expires", $"{Math.Max(_seconds, _minSeconds)};refresher=uac");
            if (_minSeconds > 0)
            {
                request.Headers.Add("Min-SE", Syntax.Digits(_minSeconds));
            }
        }
    }

    /// <summary>RFC 4028 §10: a refresh that fails is tried again, since the peer hangs up if none succeeds in time.</summary>
    public void Failed(SipResponse response)
    {
        _minSeconds = Math.Max(_minSeconds, response.Headers.Number("Min-SE") ?? 0);
        if (_alarm is not { IsSet: true } && _refreshBy - loop.Elapsed is { TotalSeconds: > ShortestSeconds } left)
        {
            _alarm = loop.After(left / 2, refresh);
        }
    }

    public void Stop() => _alarm?.Cancel();

    private static string? RefresherIn(SipMessage message) =>
        Parameters.After(message.Headers["Session-Expires"] ?? "").Parameters["refresher"]?.ToLowerInvariant();

    private bool Start(int seconds, bool weRefresh)
    {
        Stop();
        _seconds = seconds < ShortestSeconds ? 0 : seconds;
        _refreshBy = weRefresh ? loop.Elapsed + TimeSpan.FromSeconds(_seconds) : null;
        if (_seconds > 0)
        {
            // RFC 4028 §10.
            var wait = weRefresh ? seconds / 2.0 : seconds - Math.Min(32, seconds / 3.0);
            _alarm = loop.After(TimeSpan.FromSeconds(wait), weRefresh ? refresh : expired);
        }

        return _seconds > 0;
    }
}
