using Ng911.Emergency;
using Ng911.Sip;

namespace Ng911.SmsGateway.Delivery;

/// <summary>Offers one text to its next hop, and after a while to the default route too, until one takes it.</summary>
/// <remarks>
/// Each hop has one open transaction at a time. While a hop is silent, that transaction's own retransmissions are the retries, at
/// most four seconds apart (RFC 3261 §17.1.2.2). A second transaction would only give a recovering ESRP two copies.
/// </remarks>
internal sealed class Attempts(Func<RoutingDecision, Task<SipResponse>> send, TimeProvider time)
{
    /// <summary>Long enough for an ESRP to restart without losing its conversations to the default route.</summary>
    public static readonly TimeSpan DiversionDelay = TimeSpan.FromSeconds(4);

    private static readonly TimeSpan EagerPeriod = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan ShortGap = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongGap = TimeSpan.FromSeconds(4);

    /// <summary>Whether a failure response should end the attempts. By default only a 2xx does.</summary>
    public Func<SipResponse, bool> IsFinalFailure { get; init; } = _ => false;

    /// <returns>The route that took the text.</returns>
    public async Task<RoutingDecision> RunAsync(RoutingDecision route, SipUri defaultRoute, CancellationToken cancellation)
    {
        using var others = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        List<Task<RoutingDecision>> offers = [OfferAsync(route, TimeSpan.Zero, others.Token)];
        if (!route.NextHop.Equals(defaultRoute))
        {
            var diversion = new RoutingDecision(defaultRoute, RouteBasis.Diverted, $"{route.NextHop} did not take the text");
            offers.Add(OfferAsync(diversion, DiversionDelay, others.Token));
        }

        var first = await Task.WhenAny(offers);
        await others.CancelAsync();
        return await first;
    }

    private async Task<RoutingDecision> OfferAsync(RoutingDecision route, TimeSpan delay, CancellationToken cancellation)
    {
        await Task.Delay(delay, time, cancellation);
        var started = time.GetTimestamp();
        while (true)
        {
            var gap = Task.Delay(time.GetElapsedTime(started) < EagerPeriod ? ShortGap : LongGap, time, cancellation);
            var response = await send(route).WaitAsync(cancellation);
            if (response.IsSuccess || IsFinalFailure(response))
            {
                return route;
            }

            if (response.Status is >= 300 and < 400 && await FollowAsync(route, response, cancellation) is { } taken)
            {
                return taken;
            }

            await gap;
        }
    }

    // A PSAP that has diverted its texts still takes one that its neighbour does not.
    private async Task<RoutingDecision?> FollowAsync(
        RoutingDecision route, SipResponse redirection, CancellationToken cancellation)
    {
        RoutingDecision?[] choices =
        [
            redirection.Contact is { } neighbour
                ? new(neighbour, RouteBasis.Diverted, $"{route.NextHop} has diverted its texts")
                : null,
            route with { Basis = RouteBasis.LastResort, Reason = "its neighbour did not take the text" },
        ];
        foreach (var choice in choices.OfType<RoutingDecision>())
        {
            var sending = send(choice);
            if (await Task.WhenAny(sending, Task.Delay(DiversionDelay, time, cancellation)) == sending
                && (await sending).IsSuccess)
            {
                return choice;
            }

            cancellation.ThrowIfCancellationRequested();
        }

        return null;
    }
}
