using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Offers one request to the hops of its plan until one takes it. No hop is tried twice, so there is no loop.</summary>
/// <param name="forward">Sends the request, and returns the final response.</param>
internal sealed class Hunt(
    IEnumerable<RouteStep> plan, CallIdentifiers identifiers, Func<ForwardStep, Patience, Task<SipResponse>> forward)
{
    private const int MostHops = 12;

    private readonly LinkedList<RouteStep> _steps = new(plan);
    private readonly HashSet<SipUri> _tried = [];
    private SipUri? _redirector;

    /// <summary>The last hop that was tried.</summary>
    public RoutingDecision? Decision { get; private set; }

    private bool HasAlternative =>
        _redirector is not null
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
                    return null;
                case ForwardStep next when _tried.Add(next.Decision.NextHop):
                    response = await OfferAsync(
                        response is null
                            ? next
                            : next with { Decision = After(response, next.Decision.NextHop, RouteBasis.Diverted) });
                    Follow(response);
                    break;
            }
        }

        // A PSAP that has sent its calls elsewhere is still better than none.
        if (_redirector is { } hop && ShouldDivert(response!) && !isCancelled())
        {
            _redirector = null;
            response = await OfferAsync(new ForwardStep(After(response!, hop, RouteBasis.LastResort)));
        }

        return response;
    }

    // Moved, dead, silent, misaddressed, unstaffed, looping, full or failing. Any other refusal is the PSAP's considered answer.
    private static bool ShouldDivert(SipResponse response) =>
        response.Status is (>= 300 and < 400) or 403 or 404 or 408 or 410 or 480 or 482 or 486 or 487 or (>= 500 and < 600);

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
        if (response.Status is >= 300 and < 400)
        {
            _redirector ??= Decision!.NextHop;
            foreach (var contact in response.Headers.Addresses("Contact").Select(each => each.Uri).OfType<SipUri>().Take(
                MostHops - _tried.Count).Reverse())
            {
                _steps.AddFirst(new ForwardStep(new(contact.WithoutHeaders(), RouteBasis.Diverted, "")));
            }
        }
    }
}
