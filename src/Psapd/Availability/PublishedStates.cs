using System.Text;
using System.Text.Json;
using Ng911.Emergency;
using Ng911.Platform.Events;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Availability;

/// <summary>
/// Tells subscribers the PSAP's queue, service and element state (NENA i3), and logs each change. Used on the loop only.
/// </summary>
internal sealed class PublishedStates(
    Switchboard switchboard,
    Roster roster,
    Distributor distributor,
    Diversion diversion,
    Fitness fitness,
    SipStack stack,
    UserAgent agent,
    EventLog events,
    PsapOptions options)
{
    private const int MostSubscribers = 1000;

    // A change of the queue's length alone is told no more often than this.
    private static readonly TimeSpan Pace = TimeSpan.FromSeconds(1);

    private readonly List<(StatePackage Package, Subscription Subscription)> _subscribers = [];
    private readonly Dictionary<StatePackage, (string State, string Body)> _told = [];

    private string QueueUri => $"{stack.Listeners[0].ToUri("sos")}";

    private string Reason => diversion.To is { } to ? $"Diverted to {to.Name} by {diversion.By}" : fitness.Fault ?? "";

    public void Start()
    {
        switchboard.Updated += PublishChanges;
        roster.Changed += PublishChanges;
        diversion.Changed += PublishChanges;
        fitness.Changed += PublishChanges;
        Tick();
    }

    public void Subscribe(StatePackage package, ServerTransaction subscribe)
    {
        _subscribers.RemoveAll(each => each.Subscription.IsEnded);
        if (_subscribers.Count >= MostSubscribers)
        {
            subscribe.Respond(503);
            return;
        }

        _subscribers.Add((package, agent.Accept(
            subscribe, () => new BodyPart(package.MediaType, Encoding.UTF8.GetBytes(BodyOf(package))))));
    }

    /// <summary>Sends the subscribers to whichever instance is serving now.</summary>
    public void EndSubscriptions() => _subscribers.ToList().ForEach(each => each.Subscription.End());

    private string StateOf(StatePackage package)
    {
        var isPassingOn = diversion.To is not null || fitness.Fault is not null;
        if (package == StatePackage.Queue)
        {
            return !stack.IsOpen || isPassingOn ? "Inactive" : distributor.HasRoom ? "Active" : "Full";
        }

        if (!stack.IsOpen)
        {
            return "GoingDown";
        }

        if (package == StatePackage.Element)
        {
            return fitness.Fault is null ? "Normal" : "ServiceDisruption";
        }

        var isUnstaffed = roster.All.All(callTaker => callTaker.Status is CallTakerStatus.Offline or CallTakerStatus.Away);
        return isPassingOn ? "Down" : isUnstaffed ? "Unstaffed" : distributor.HasRoom ? "Normal" : "Overloaded";
    }

    private string BodyOf(StatePackage package)
    {
        var state = StateOf(package);
        return JsonSerializer.Serialize<object>(
            package == StatePackage.Queue ? new
            {
                queueUri = QueueUri,
                queueLength = distributor.Waiting.Count,
                queueMaxLength = options.MaxQueue,
                state,
            }
            : package == StatePackage.Element ? new { elementId = options.ElementId, state }
            : new
            {
                service = new { name = "PSAP", domain = options.ElementId },
                serviceState = new { state, reason = Reason },
            });
    }

    private void Tick()
    {
        Publish(isDue: true);
        stack.Loop.After(Pace, Tick);
    }

    private void PublishChanges() => Publish(isDue: false);

    private void Publish(bool isDue)
    {
        foreach (var package in (StatePackage[])[StatePackage.Queue, StatePackage.Service, StatePackage.Element])
        {
            var (told, state) = (_told.GetValueOrDefault(package), StateOf(package));
            if ((state != told.State || isDue) && BodyOf(package) is var body && body != told.Body)
            {
                _told[package] = (state, body);
                _subscribers.FindAll(each => each.Package == package).ForEach(each => each.Subscription.Notify());
                if (state != told.State)
                {
                    Log(package, state, body);
                }
            }
        }
    }

    private void Log(StatePackage package, string state, string body) => events.Add(new LogEvent(
        $"{package.Name}ChangeLogEvent",
        [
            ("direction", "outgoing"),
            .. (package == StatePackage.Service ? new (string, object?)[]
            {
                ("newState", state), ("affectedServiceIdentifier", options.ElementId),
            }
            : [("notificationContents", body), ("queueId", package == StatePackage.Queue ? QueueUri : null)]),
        ]));
}
