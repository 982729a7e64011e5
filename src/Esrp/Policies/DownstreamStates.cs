using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

/// <summary>Subscribes to the queue and service states that the policies ask about. Used on the loop only.</summary>
internal sealed partial class DownstreamStates(
    UserAgent agent, EventLoop loop, RoutingOptions routing, ILogger<DownstreamStates> logger)
{
    // Short, because only a failed renewal shows that a PSAP has crashed and lost our subscription.
    private static readonly TimeSpan Lifetime = TimeSpan.FromSeconds(20);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromSeconds(2);

    private readonly Dictionary<(StatePackage Package, SipUri Uri), Subject> _subjects = [];

    /// <summary>The latest state. It is the normal state until the first subscription has succeeded or failed.</summary>
    public string Of(StatePackage package, SipUri uri)
    {
        loop.AssertOnLoop();
        return _subjects.GetValueOrDefault((package, uri))?.State ?? package.States[0];
    }

    public void Watch(IReadOnlySet<(StatePackage Package, SipUri Uri)> wanted)
    {
        loop.AssertOnLoop();
        foreach (var (key, subject) in _subjects.Where(pair => !wanted.Contains(pair.Key)).ToList())
        {
            _subjects.Remove(key);
            subject.Watch?.End();
        }

        foreach (var key in wanted.Where(key => _subjects.TryAdd(key, new Subject())))
        {
            _ = FollowAsync(key.Package, key.Uri, _subjects[key]);
        }
    }

    [LoggerMessage(LogLevel.Information, "The {Package} of {Uri} is {State}")]
    private static partial void LogState(ILogger logger, string package, SipUri uri, string state);

    [LoggerMessage(LogLevel.Warning, "The {Package} that {Uri} sends cannot be read, so the rules go by its last one")]
    private static partial void LogUnreadable(ILogger logger, string package, SipUri uri);

    private async Task FollowAsync(StatePackage package, SipUri uri, Subject subject)
    {
        void Note(string? state)
        {
            if (state is not null && state != subject.State)
            {
                subject.State = state;
                LogState(logger, package.Name, uri, Platform.Printable.Of(state));
            }
        }

        var us = new NameAddress(SipUri.Of("esrp", routing.ElementId));
        while (_subjects.GetValueOrDefault((package, uri)) == subject)
        {
            var isHeard = false;
            subject.Watch = agent.Subscribe(uri, us, package.Event, package.MediaType, Lifetime, notify =>
            {
                isHeard = true;
                var state = package.StateIn(notify);
                if (state is null && !notify.Body.IsEmpty && !subject.IsUnreadable)
                {
                    LogUnreadable(logger, package.Name, uri);
                }

                subject.IsUnreadable = state is null && !notify.Body.IsEmpty;
                Note(state);
            });
            await subject.Watch.Ended;

            // A subscription that was working may have ended because the PSAP restarted, so it is retried before the PSAP counts
            // as unreachable.
            if (!isHeard)
            {
                Note(package.States[^1]);
            }

            await loop.DelayAsync(isHeard ? RetryInterval / 10 : RetryInterval);
        }
    }

    private sealed class Subject
    {
        public string? State { get; set; }

        public bool IsUnreadable { get; set; }

        public Watch? Watch { get; set; }
    }
}
