using Microsoft.Extensions.Logging;

namespace Ng911.Sip;

/// <summary>
/// Probes the next hops in use with OPTIONS, so that a call does not have to time out on one that is down. A hop that has never
/// answered a probe may simply ignore OPTIONS, so it is never marked down. Used on the loop only.
/// </summary>
internal sealed partial class Reachability(SipStack stack, TimeSpan interval, ILogger logger)
{
    /// <summary>In our answers to OPTIONS: the seconds since the stack started.</summary>
    public const string UptimeHeader = "Ng911-Uptime";

    private const int MaxPeers = 10_000;
    private static readonly TimeSpan IntervalWhileDown = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan IdleLifetime = TimeSpan.FromDays(1);

    private readonly SipStack _stack = stack;
    private readonly TimeSpan _interval = interval;
    private readonly ILogger _logger = logger;
    private readonly Dictionary<SipEndPoint, Peer> _peers = [];

    /// <summary>May be read from any thread.</summary>
    public int DownCount { get; private set; }

    public bool IsDown(NextHop hop) => _peers.GetValueOrDefault(hop.EndPoint) is { IsDown: true };

    /// <summary>Null if probing is off.</summary>
    public Peer? Use(NextHop hop)
    {
        if (!_peers.TryGetValue(hop.EndPoint, out var peer) && _interval > TimeSpan.Zero && _peers.Count < MaxPeers)
        {
            _peers[hop.EndPoint] = peer = new Peer(this, hop);
        }

        peer?.UsedAt = _stack.Loop.Elapsed;
        return peer;
    }

    [LoggerMessage(LogLevel.Warning, "{Hop} is down, and is passed over where there is another way")]
    private static partial void LogDown(ILogger logger, SipEndPoint hop);

    [LoggerMessage(LogLevel.Information, "{Hop} is up again")]
    private static partial void LogUp(ILogger logger, SipEndPoint hop);

    internal sealed class Peer
    {
        private readonly Reachability _owner;
        private readonly NextHop _hop;
        private Alarm _next;
        private bool _answersProbes;
        private int _misses;

        public Peer(Reachability owner, NextHop hop)
        {
            (_owner, _hop) = (owner, hop);
            _next = Loop.After(owner._interval, Probe);
        }

        /// <summary>Raised when it misses two probes in a row, so its pending requests will not be answered.</summary>
        public event Action? Lost;

        /// <summary>
        /// Raised when one of our own services answers a probe, with the earliest time at which it can have started.
        /// </summary>
        public event Action<TimeSpan>? RunningSince;

        public bool IsDown { get; private set; }

        public TimeSpan UsedAt { get; set; }

        private EventLoop Loop => _owner._stack.Loop;

        /// <summary>
        /// Called when a request gets no response. A probe is sent at once, to see whether the hop is really down.
        /// </summary>
        public void Suspect()
        {
            Mark(isDown: _answersProbes);
            if (_next.IsSet)
            {
                _next.Cancel();
                _next = Loop.After(TimeSpan.Zero, Probe);
            }
        }

        private void Probe()
        {
            if (Loop.Elapsed - UsedAt > IdleLifetime)
            {
                Mark(isDown: false);
                _owner._peers.Remove(_hop.EndPoint);
                return;
            }

            var probe = SipRequest.Create(
                "OPTIONS", _hop.EndPoint.ToUri(), new NameAddress(_owner._stack.Listeners[0].ToUri("probe")));
            Alarm? timeout = null;
            var sentAt = Loop.Elapsed;
            var attempt = new Attempt(_owner._stack, probe, stamp: null, user: response =>
            {
                if (response.IsFinal)
                {
                    timeout!.Cancel();
                    RecordProbe(response.IsLocal ? null : response.Status);
                    if (response.Headers.Number(UptimeHeader) is { } seconds)
                    {
                        RunningSince?.Invoke(sentAt - TimeSpan.FromSeconds(seconds + 1L));
                    }
                }
            });
            timeout = Loop.After(Patience.ResponseTimeoutFor(probe), () =>
            {
                attempt.Abandon();
                RecordProbe(null);
            });
            attempt.Send(_hop);
        }

        // Any response shows that the hop is up, except a 503, which means that it is stopping or is a standby.
        private void RecordProbe(int? status)
        {
            _answersProbes |= status is not null;
            _misses = status is null && _answersProbes ? _misses + 1 : 0;
            Mark(isDown: status == 503 || _misses > 1 || (_misses == 1 && IsDown));
            _next = Loop.After(_misses == 1 ? TimeSpan.Zero : IsDown ? IntervalWhileDown : _owner._interval, Probe);
            if (_misses > 1)
            {
                Lost?.Invoke();
            }
        }

        private void Mark(bool isDown)
        {
            if (isDown != IsDown)
            {
                IsDown = isDown;
                if (isDown)
                {
                    _owner.DownCount++;
                    LogDown(_owner._logger, _hop.EndPoint);
                }
                else
                {
                    _owner.DownCount--;
                    LogUp(_owner._logger, _hop.EndPoint);
                }
            }
        }
    }
}
