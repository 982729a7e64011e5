using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Distribution;

/// <summary>
/// The queue. Gives the call or conversation that came first to the best call-taker who is free. Used on the loop only.
/// </summary>
internal sealed class Distributor : ISubscriber
{
    // By order of arrival, so that a call which comes back from a phone takes its old place.
    private readonly SortedDictionary<long, Interaction> _waiting = [];
    private readonly EventLoop _loop;
    private readonly Switchboard _switchboard;
    private readonly Roster _roster;
    private readonly PsapOptions _options;
    private bool _isDue;

    public Distributor(EventLoop loop, Switchboard switchboard, Roster roster, PsapOptions options)
    {
        _loop = loop;
        _switchboard = switchboard;
        _roster = roster;
        _options = options;
        roster.Changed += DistributeSoon;
    }

    /// <summary>The voice calls in the queue.</summary>
    public IReadOnlyCollection<Interaction> Waiting => _waiting.Values;

    public bool HasRoom => _waiting.Count < _options.MaxQueue + _roster.Available.Count();

    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (interaction.IsText)
        {
            // A call-taker who gives up a conversation has room for another.
            if (happened is MessageCompleted or HandsChanged)
            {
                DistributeSoon();
            }
        }
        else if (!interaction.IsInQueue)
        {
            _waiting.Remove(interaction.Order);
        }
        else if (_waiting.TryAdd(interaction.Order, interaction))
        {
            DistributeSoon();
        }
    }

    /// <summary>
    /// Queues the work on the loop, so that nothing is offered while a call or a call-taker is half-way through a change.
    /// </summary>
    public void DistributeSoon()
    {
        if (!_isDue)
        {
            _isDue = true;
            _loop.Run(Distribute);
        }
    }

    /// <summary>
    /// Skills and languages only rank those who have missed this call equally often. Otherwise one absent expert would be
    /// rung again and again.
    /// </summary>
    public CallTaker? BestFor(Interaction interaction) => _roster.Available
        .Where(callTaker => !interaction.IsText || MayTake(callTaker.Name, interaction.Conversation))
        .MinBy(callTaker => (
            !interaction.IsText && callTaker.IsUnresponsive,
            interaction.Misses.GetValueOrDefault(callTaker.Name),
            interaction.IsText && _roster.IsAbsent(callTaker.Name),
            interaction.Needs.Mismatch(callTaker.Account, _options.Language),
            _switchboard.ConversationsOf(callTaker.Name).Count(),
            callTaker.Noted.Order));

    private bool MayTake(string account, Conversation conversation) =>
        _switchboard.ConversationsOf(account).Count() < _options.MaxTexts
        && !(conversation.IsWithheld && conversation.TakenFrom == account && _roster.IsAbsent(account));

    private void Distribute()
    {
        _isDue = false;

        // Conversations go first, or a queue of calls would keep everyone from ever being free for one.
        foreach (var text in _switchboard.Conversations.Where(text => text.IsInQueue).ToList())
        {
            _switchboard.Send(text, BestFor(text) is { } callTaker ? new Offer(callTaker.Name) : new AskToWait());
        }

        WithdrawUnheardOffers();
        while (_waiting.Values.FirstOrDefault() is { } call && BestFor(call) is { } callTaker)
        {
            _waiting.Remove(call.Order);
            _switchboard.Send(call, new Offer(callTaker.Name));
        }

        foreach (var call in _waiting.Values.Where(call => !call.IsToldToWait).ToList())
        {
            _switchboard.Send(call, new AskToWait());
        }
    }

    // An unplugged phone on UDP gives no sign of life. Its calls go back to their places first, or later callers would pass them.
    private void WithdrawUnheardOffers()
    {
        if (!_roster.Available.Any(callTaker => !callTaker.IsUnresponsive))
        {
            return;
        }

        var unheard = _roster.All.Where(callTaker => callTaker.IsUnresponsive)
            .SelectMany(callTaker => callTaker.Calls)
            .Where(each => each.Party is { Destination.IsFromQueue: true, HasResponded: false });
        foreach (var (call, party) in unheard.ToList())
        {
            _switchboard.Send(call, new ReportLeft(party.Id, SessionEndCause.Refused, 408, "The phone is unreachable"));
        }
    }
}
