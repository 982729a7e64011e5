using Microsoft.Extensions.Logging;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>A part of the PSAP that follows what happens to calls and conversations. It may send commands in turn.</summary>
internal interface ISubscriber
{
    /// <summary>The interaction may be ahead of the event, since later commands may have been carried out already.</summary>
    void On(Interaction interaction, InteractionEvent happened);
}

/// <summary>
/// Holds the calls and conversations in progress, puts each command to the rules, and tells the subscribers what came of it. Used
/// on the loop only.
/// </summary>
internal sealed partial class Switchboard(EventLoop loop, PsapOptions options, ILogger<Switchboard> logger)
{
    private readonly RuleContext _context = new(options.Name, options.ElementId, options.CallerHangup, Tokens.New);
    private readonly Dictionary<string, Interaction> _byId = [];
    private readonly SortedDictionary<long, Interaction> _calls = [];
    private readonly SortedDictionary<long, Interaction> _conversations = [];
    private readonly Queue<(Interaction Interaction, InteractionEvent Event)> _untold = [];
    private ISubscriber[] _subscribers = [];
    private long _lastOrder;
    private long _firstOrder;
    private bool _isTelling;

    /// <summary>Raised after the subscribers have been told of any change to any interaction.</summary>
    public event Action? Updated;

    /// <summary>The voice calls, in order of arrival.</summary>
    public IReadOnlyCollection<Interaction> Calls => _calls.Values;

    /// <summary>The conversations, with those that are forwarded, in order of arrival. Any thread may read their count.</summary>
    public IReadOnlyCollection<Interaction> Conversations => _conversations.Values;

    /// <summary>All that this PSAP has to answer, in order of arrival.</summary>
    public IEnumerable<Interaction> Open =>
        Calls.Concat(Conversations).Where(each => each.IsOpen).OrderBy(each => each.Record.ArrivedAt);

    public Interaction? Find(string id) => _byId.GetValueOrDefault(id) is { IsOpen: true } found ? found : null;

    /// <summary>A person's conversation, even if it is forwarded.</summary>
    public Interaction? ConversationWith(string texter) =>
        Conversations.LastOrDefault(text => text.Conversation!.Texter == texter);

    public IEnumerable<Interaction> ConversationsOf(string account) =>
        Conversations.Where(text => text.Holder?.Account == account);

    /// <summary>They are told of each event in this order.</summary>
    public void Subscribe(params ISubscriber[] subscribers) => _subscribers = [.. _subscribers, .. subscribers];

    public Interaction Begin(Interaction interaction)
    {
        interaction.Order = ++_lastOrder;
        Send(interaction, new Arrive());
        return interaction;
    }

    /// <summary>Takes up interactions that were saved, oldest first, ahead of any that have arrived since the start.</summary>
    public void Resume(IEnumerable<Interaction> saved)
    {
        foreach (var interaction in saved.Where(each => !_byId.ContainsKey(each.Id)).Reverse())
        {
            interaction.Order = --_firstOrder;
            Send(interaction, new Refresh());
        }
    }

    /// <summary>
    /// Carries a command out at once. Its events are told before this returns; or, if a subscriber sends it, after those before
    /// them.
    /// </summary>
    public CommandResult Send(Interaction interaction, Command command)
    {
        loop.AssertOnLoop();
        var before = interaction.State;
        var result = Rules.Apply(interaction, command, _context, loop.Time.GetUtcNow());
        Track(interaction, before);
        foreach (var happened in result.Events)
        {
            _untold.Enqueue((interaction, happened));
        }

        if (!_isTelling && _untold.Count > 0)
        {
            TellAll();
        }

        return result;
    }

    [LoggerMessage(LogLevel.Error, "{Subscriber} failed on {Event} in call {Id}; the call goes on")]
    private static partial void LogFailure(ILogger logger, Exception error, string subscriber, string @event, string id);

    private void Track(Interaction interaction, InteractionState before)
    {
        var ordered = interaction.IsText ? _conversations : _calls;
        if (interaction.State == InteractionState.Ended)
        {
            // By its order, since a late restore may have loaded another copy under the same id.
            if (ordered.Remove(interaction.Order))
            {
                _byId.Remove(interaction.Id);
            }
        }
        else if (_byId.TryAdd(interaction.Id, interaction))
        {
            // A conversation that is reopened joins the end of the queue.
            if (before == InteractionState.Ended)
            {
                interaction.Order = ++_lastOrder;
            }

            ordered.Add(interaction.Order, interaction);
        }
    }

    private void TellAll()
    {
        _isTelling = true;
        while (_untold.TryDequeue(out var next))
        {
            foreach (var subscriber in _subscribers)
            {
                try
                {
                    subscriber.On(next.Interaction, next.Event);
                }
                catch (Exception error)
                {
                    // A bug in the log must not keep a phone from ringing.
                    LogFailure(logger, error, subscriber.GetType().Name, next.Event.GetType().Name, next.Interaction.Id);
                }
            }
        }

        _isTelling = false;
        Updated?.Invoke();
    }
}
