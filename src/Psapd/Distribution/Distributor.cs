using Ng911.Psapd.Calls;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Texts;
using Ng911.Sip;

namespace Ng911.Psapd.Distribution;

/// <summary>The queue. Gives the call that came first to the best call-taker who is free. Used on the loop only.</summary>
internal sealed class Distributor
{
    // By order of arrival, so that a call which comes back from a phone takes its old place.
    private readonly SortedDictionary<long, Call> _waiting = [];
    private readonly EventLoop _loop;
    private readonly Roster _roster;
    private readonly PsapOptions _options;
    private readonly TextDesk _texts;
    private bool _isDue;

    public Distributor(EventLoop loop, Roster roster, PsapOptions options, TextDesk texts)
    {
        (_loop, _roster, _options, _texts) = (loop, roster, options, texts);
        roster.Changed += DistributeSoon;
    }

    public IReadOnlyCollection<Call> Waiting => _waiting.Values;

    public bool HasRoom => _waiting.Count < _options.MaxQueue + _roster.Available.Count();

    public void Add(Call call)
    {
        if (_waiting.TryAdd(call.Order, call))
        {
            DistributeSoon();
        }
    }

    public void Remove(Call call) => _waiting.Remove(call.Order);

    // As an event of its own, so that no call is offered while it, or a call-taker, is half-way through a change.
    private void DistributeSoon()
    {
        if (!_isDue)
        {
            _isDue = true;
            _loop.Run(Distribute);
        }
    }

    private void Distribute()
    {
        _isDue = false;
        if (_roster.Available.Any(callTaker => !callTaker.IsUnresponsive))
        {
            // These calls go back to their places first, or later callers would pass them.
            var unheard = _roster.All.SelectMany(callTaker => callTaker.Legs)
                .OfType<OutgoingLeg>()
                .Where(leg => leg.IsOfferUnheard);
            unheard.ToList().ForEach(leg => leg.GiveUp(408, "The phone is unreachable"));
        }

        while (_waiting.Values.FirstOrDefault() is { } call && BestFor(call) is { } callTaker)
        {
            Remove(call);
            call.Offer(callTaker);
        }

        foreach (var call in _waiting.Values.Where(call => !call.IsQueued).ToList())
        {
            call.Queue();
        }
    }

    // A preference counts only among those who have let this call go by equally often, or it could keep
    // a caller from a colleague.
    private CallTaker? BestFor(Call call) => _roster.Available.MinBy(callTaker =>
        (callTaker.IsUnresponsive, call.Misses.GetValueOrDefault(callTaker), call.Needs.Mismatch(callTaker, _options.Language),
            _texts.HeldBy(callTaker.Name).Count(), callTaker.Noted.Order));
}
