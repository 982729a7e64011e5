using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// Offers one request to each hop of its plan in turn, until one takes it. Only a last-resort hop is tried more than once.
/// </summary>
/// <param name="forward">Sends the request, and returns the final response.</param>
internal sealed class Hunt(
    EventLoop loop,
    IEnumerable<RouteStep> plan,
    CallIdentifiers identifiers,
    Func<ForwardStep, Patience, Task<SipResponse>> forward)
{
    /// <summary>
    /// The reason phrase of the 600 that a policy's busy rule sends. An upstream element does not divert such a call.
    /// </summary>
    public const string BusyByRule = "Busy by policy";

    private const int MaxHops = 12;

    // Long enough for a standby to take over.
    private static readonly TimeSpan TakeoverTimeout = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    private readonly LinkedList<RouteStep> _steps = new(plan);
    private readonly HashSet<SipUri> _tried = [];
    private readonly List<(SipUri Hop, SipResponse Response)> _refusals = [];
    private SipUri? _lastResort;

    /// <summary>The last hop that was tried.</summary>
    public RoutingDecision? Decision { get; private set; }

    /// <summary>
    /// Set for a message without text in a conversation, such as a typing indicator. If the PSAP rejects its content it is not
    /// diverted, so the conversation stays with that PSAP.
    /// </summary>
    public bool IsIncidental { get; init; }

    /// <summary>Once a hop has taken the call: the notices to send to the hops that refused it.</summary>
    public IEnumerable<SipRequest> Notices =>
        _refusals.Select(refusal => TakenNotice.For(refusal.Response, refusal.Hop, Decision!.NextHop)).OfType<SipRequest>();

    private bool HasAlternative =>
        _lastResort is not null
            || _steps.Any(step => step is BusyStep || (step is ForwardStep next && !_tried.Contains(next.Decision.NextHop)));

    /// <returns>The last response; null if a rule says that the caller gets a busy signal.</returns>
    public async Task<SipResponse?> RunAsync(Func<bool> isCancelled)
    {
        SipResponse? response = null;
        while (_steps.First?.Value is { } step && (response is null || (ShouldDivert(response) && !isCancelled())))
        {
            _steps.RemoveFirst();
            switch (step)
            {
                case NoticeStep notice:
                    notice.Perform(identifiers);
                    break;
                case BusyStep:
                    return await FallBackAsync(response, isCancelled) is { } last && !ShouldDivert(last) ? last : null;
                case ForwardStep next when _tried.Add(next.Decision.NextHop):
                    var decision = response is null
                        ? next.Decision
                        : DecisionAfter(response, next.Decision.NextHop, RouteBasis.Diverted);
                    response = await OfferAsync(next with { Decision = decision });
                    RecordOutcome(response);
                    break;
            }
        }

        response = await FallBackAsync(response, isCancelled);

        // RFC 3261 §16.7 step 6: prefer a refusal that the caller can fix by changing its request.
        if (response is { IsSuccess: false } && !isCancelled())
        {
            return _refusals.Find(refusal => refusal.Response.Status is 415 or 420 or 422 or 488).Response ?? response;
        }

        return response;
    }

    private static bool IsClosed(SipResponse response) => response is { Status: 503, Reason: SipStack.ClosedReason };

    private bool ShouldDivert(SipResponse response) => response switch
    {
        { Status: 600, Reason: BusyByRule } => false,
        { Status: 400 or 406 or 415 or 488 or 606 } => !IsIncidental,
        _ => response.Status >= 300,
    };

    // A PSAP that has sent its calls elsewhere, is stopping, or is changing over to its standby, is still better than none.
    private async Task<SipResponse?> FallBackAsync(SipResponse? response, Func<bool> isCancelled)
    {
        if (_lastResort is not { } hop || !ShouldDivert(response!))
        {
            return response;
        }

        var (decision, until) = (DecisionAfter(response!, hop, RouteBasis.LastResort), loop.Elapsed + TakeoverTimeout);
        while (!isCancelled())
        {
            var isLastTry = loop.Elapsed >= until;
            Decision = decision;
            response = await forward(new ForwardStep(decision), new Patience(HasAlternative: !isLastTry) { IsLastResort = true });
            if (isLastTry || !(IsClosed(response) || response.IsLocal))
            {
                break;
            }

            await loop.DelayAsync(RetryInterval);
        }

        return response;
    }

    private Task<SipResponse> OfferAsync(ForwardStep step)
    {
        Decision = step.Decision;
        return forward(step, new Patience(HasAlternative) { Ringing = step.Ringing });
    }

    private RoutingDecision DecisionAfter(SipResponse failure, SipUri hop, RouteBasis basis) => new(hop, basis, failure switch
    {
        { IsLocal: true } => $"{Decision!.NextHop} failed: {failure.Reason}",
        { Status: >= 300 and < 400 } => $"{Decision!.NextHop} has diverted its calls",
        _ => $"{Decision!.NextHop} failed: it answered {failure.Status}",
    });

    // RFC 3261 §16.7 step 4.
    private void RecordOutcome(SipResponse response)
    {
        if (!response.IsSuccess)
        {
            _refusals.Add((Decision!.NextHop, response));
        }

        _lastResort ??= IsClosed(response) || response.Status is >= 300 and < 400 ? Decision!.NextHop : null;
        if (response.Status is >= 300 and < 400)
        {
            var contacts = response.Headers.Addresses("Contact").Select(each => each.Uri).OfType<SipUri>();
            foreach (var contact in contacts.Take(MaxHops - _tried.Count).Reverse())
            {
                _steps.AddFirst(new ForwardStep(new(contact.WithoutHeaders(), RouteBasis.Diverted, "")));
            }
        }
    }
}
