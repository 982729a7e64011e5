using Microsoft.Extensions.Logging;

namespace Ng911.Sip;

/// <summary>
/// Sends OPTIONS to the next hops in use, so that a call need not find out for itself that one is down. A hop that has never
/// answered a probe may just ignore them, and is never taken for down. Used on the loop only.
/// </summary>
internal sealed partial class Reachability(SipStack stack, TimeSpan interval, ILogger logger)
{
    /// <summary>In our answers to OPTIONS: the seconds since the stack started.</summary>
    public const string UptimeHeader = "Ng911-Uptime";

    private const int MostPeers = 10_000;
    private static readonly TimeSpan WhileDown = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan Memory = TimeSpan.FromDays(1);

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
        if (!_peers.TryGetValue(hop.EndPoint, out var peer) && _interval > TimeSpan.Zero && _peers.Count < MostPeers)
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

        /// <summary>Raised when it stops answering altogether, so that what it has not yet answered never will be.</summary>
        public event Action? Lost;

        /// <summary>
        /// Raised at each probe of one of our own services, with the time before which it cannot have been running.
        /// </summary>
        public event Action<TimeSpan>? RunningSince;

        public bool IsDown { get; private set; }

        public TimeSpan UsedAt { get; set; }

        private EventLoop Loop => _owner._stack.Loop;

        /// <summary>A request has met silence. A probe soon shows if that was only bad luck.</summary>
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
            if (Loop.Elapsed - UsedAt > Memory)
            {
                Mark(isDown: false);
                _owner._peers.Remove(_hop.EndPoint);
                return;
            }

            var probe = SipRequest.Create(
                "OPTIONS", _hop.EndPoint.ToUri(), new NameAddress(_owner._stack.Listeners[0].ToUri("probe")));
            Alarm? limit = null;
            var sentAt = Loop.Elapsed;
            var attempt = new Attempt(_owner._stack, probe, stamp: null, user: response =>
            {
                if (response.IsFinal)
                {
                    limit!.Cancel();
                    Conclude(response.IsLocal ? null : response.Status);
                    if (response.Headers.Number(UptimeHeader) is { } seconds)
                    {
                        RunningSince?.Invoke(sentAt - TimeSpan.FromSeconds(seconds + 1L));
                    }
                }
            });
            limit = Loop.After(Patience.SilenceFor(probe), () =>
            {
                attempt.Abandon();
                Conclude(null);
            });
            attempt.Send(_hop);
        }

        // Any answer shows life. A 503 also says that it is stopping, or is a standby.
        private void Conclude(int? status)
        {
            _answersProbes |= status is not null;
            _misses = status is null && _answersProbes ? _misses + 1 : 0;
            Mark(isDown: status == 503 || _misses > 1 || (_misses == 1 && IsDown));
            _next = Loop.After(_misses == 1 ? TimeSpan.Zero : IsDown ? WhileDown : _owner._interval, Probe);
            if (_misses > 1)
            {
                Lost?.Invoke();
            }
        }

        private void Mark(bool isDown)
        {
            if (isDown != IsDown)
            {
                (IsDown, _owner.DownCount) = (isDown, _owner.DownCount + (isDown ? 1 : -1));
                (isDown ? (Action<ILogger, SipEndPoint>)LogDown : LogUp)(_owner._logger, _hop.EndPoint);
            }
        }
    }
}
