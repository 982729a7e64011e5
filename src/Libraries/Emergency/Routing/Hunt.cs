using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Offers one request to the hops of its plan until one takes it. Only a last resort is tried again.</summary>
/// <param name="forward">Sends the request, and returns the final response.</param>
internal sealed class Hunt(
    EventLoop loop,
    IEnumerable<RouteStep> plan,
    CallIdentifiers identifiers,
    Func<ForwardStep, Patience, Task<SipResponse>> forward)
{
    /// <summary>The reason phrase of the 600 that a rule gives. An element before this one does not overrule it.</summary>
    public const string BusyByRule = "Busy by policy";

    private const int MostHops = 12;

    // Long enough for a standby to take over.
    private static readonly TimeSpan LongestHandover = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan RetryInterval = TimeSpan.FromMilliseconds(500);

    private readonly LinkedList<RouteStep> _steps = new(plan);
    private readonly HashSet<SipUri> _tried = [];
    private readonly List<(SipUri Hop, SipResponse Response)> _refusals = [];
    private SipUri? _lastResort;

    /// <summary>The last hop that was tried.</summary>
    public RoutingDecision? Decision { get; private set; }

    /// <summary>
    /// Set for a message without text in a conversation, such as a typing indicator. A PSAP that merely cannot read it keeps the
    /// conversation.
    /// </summary>
    public bool IsIncidental { get; init; }

    /// <summary>The notices that are owed, once a hop has taken the call, to those that turned it away.</summary>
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
                    var decision = response is null ? next.Decision : After(response, next.Decision.NextHop, RouteBasis.Diverted);
                    response = await OfferAsync(next with { Decision = decision });
                    Follow(response);
                    break;
            }
        }

        response = await FallBackAsync(response, isCancelled);

        // RFC 3261 §16.7 step 6: of the refusals, the caller gets one that it can act on by sending the request again.
        return response is { IsSuccess: false } && !isCancelled()
            ? _refusals.Select(refusal => refusal.Response).FirstOrDefault(each => each.Status is 415 or 420 or 422 or 488) ?? response
            : response;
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

        var (decision, until) = (After(response!, hop, RouteBasis.LastResort), loop.Elapsed + LongestHandover);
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

    private RoutingDecision After(SipResponse failure, SipUri hop, RouteBasis basis) => new(hop, basis, failure switch
    {
        { IsLocal: true } => $"{Decision!.NextHop} failed: {failure.Reason}",
        { Status: >= 300 and < 400 } => $"{Decision!.NextHop} has diverted its calls",
        _ => $"{Decision!.NextHop} failed: it answered {failure.Status}",
    });

    // RFC 3261 §16.7 step 4.
    private void Follow(SipResponse response)
    {
        if (!response.IsSuccess)
        {
            _refusals.Add((Decision!.NextHop, response));
        }

        _lastResort ??= IsClosed(response) || response.Status is >= 300 and < 400 ? Decision!.NextHop : null;
        if (response.Status is >= 300 and < 400)
        {
            var contacts = response.Headers.Addresses("Contact").Select(each => each.Uri).OfType<SipUri>();
            foreach (var contact in contacts.Take(MostHops - _tried.Count).Reverse())
            {
                _steps.AddFirst(new ForwardStep(new(contact.WithoutHeaders(), RouteBasis.Diverted, "")));
            }
        }
    }
}
