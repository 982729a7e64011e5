using System.Net;
using System.Net.Sockets;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Caller;

/// <summary>
/// Tracks the caller's location, and the next hop that LoST maps it to (RFC 6881 §6–8). Calls and texts both use it.
/// </summary>
internal sealed class CallerRouting : IDisposable
{
    private const string Domain = "caller.ng911.invalid";

    private static readonly TimeSpan LostTimeout = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan BetweenUpdates = TimeSpan.FromSeconds(1);

    private readonly CallPlan _plan;
    private readonly TimeProvider _time;
    private readonly Action<string> _tell;
    private readonly LocationTracker _location;
    private readonly LostClient? _lost;
    private readonly MappingCache? _mappings;
    private readonly CancellationTokenSource _stop = new();
    private readonly HashSet<SipUri> _tried = [];
    private SipUri? _mapped;
    private Place? _mappedPlace;
    private DateTimeOffset _askAgainAt;
    private Place? _lastSent;

    public CallerRouting(CallPlan plan, TimeProvider time, Action<string> tell)
    {
        (_plan, _time, _tell, _location) = (plan, time, tell, new LocationTracker(plan, time, tell));
        _lost = plan.Lost is null ? null : new LostClient([plan.Lost], time);
        _mappings = _lost is null ? null : new MappingCache(_lost, time);
    }

    public SipUri? NextHop => _mapped ?? _plan.Proxy;

    /// <summary>Finds the location and maps it, for as long as the plan says to wait.</summary>
    /// <returns>A phone from which <see cref="NextHop"/> can be reached, or else why there is none.</returns>
    public async Task<(Handset? Handset, string? Fault)> PrepareAsync(CancellationToken cancellation)
    {
        var started = _time.GetTimestamp();
        await _location.StartAsync(_stop.Token).WaitAsync(cancellation);
        await MapAsync(cancellation);
        while (_time.GetElapsedTime(started) < _plan.Delay)
        {
            await Task.Delay(PollInterval, _time, cancellation);
            await MapAsync(cancellation);
        }

        // A name with no address may have SRV records, which the stack will look up.
        return NextHop is not { } hop
            ? (null, "There is no proxy to send the call to")
            : (new Handset(LocalAddresses.SeenBy(IPAddress.Any, await AddressOfAsync(hop)), _time), null);
    }

    /// <summary>
    /// Where to try after a failure: where it redirects to (RFC 3261 §8.1.3.4), or else the proxy. Null gives up.
    /// </summary>
    public SipUri? HopAfter(SipUri tried, SipResponse failure)
    {
        const int MaxHops = 5;
        _tried.Add(tried);
        SipUri?[] choices = failure.Status switch
        {
            >= 300 and < 400 => [failure.Contact, _plan.Proxy],
            404 or 408 or 480 or 486 or (>= 500 and < 600) => [_plan.Proxy],
            _ => [],
        };
        return choices.FirstOrDefault(hop => hop is not null && !_tried.Contains(hop) && _tried.Count < MaxHops);
    }

    /// <summary>An emergency request, to which the location is still to be added.</summary>
    public SipRequest Request(string method, Handset handset, SipUri nextHop)
    {
        var self = new NameAddress(handset.Stack.Listeners[0].ToUri(_plan.From));
        var request = SipRequest.Create(method, _plan.Dial is null ? _plan.Service.Uri : nextHop.WithUser(_plan.Dial), self);
        request.Headers.Add("Route", $"<{nextHop.WithoutHeaders().With("lr")}>");
        return request;
    }

    /// <summary>Names the present location in a request, and returns the body part that holds it, if there is one.</summary>
    public BodyPart[] Locate(SipRequest request) => (_lastSent = _location.Current) is { } place
        ? [ConveyedLocation.Refer(request, place, request.From.Uri.ToString(), Domain)]
        : [];

    /// <summary>
    /// Until cancelled, has <paramref name="send"/> tell the PSAP whenever the caller has moved. Call this on the loop.
    /// </summary>
    public async Task KeepUpdatingAsync(Func<Action<SipRequest>, Task<SipResponse>> send, CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(PollInterval, _time, cancellation);
            if (_location.Current is { } place && LocationTracker.IsWorthSending(_lastSent, place))
            {
                var response = await send(request =>
                {
                    foreach (var part in Locate(request))
                    {
                        request.Attach(part);
                    }
                });
                _tell($"Update ({response.Status}): {_lastSent}");
                _lastSent = response.IsLocal || response.Status is 408 or 491 or 500 or 503 or 504 ? null : _lastSent;
                await MapAsync(cancellation);
                await Task.Delay(BetweenUpdates - PollInterval, _time, cancellation);
            }
        }
    }

    public void Dispose()
    {
        _stop.Cancel();
        _stop.Dispose();
        _lost?.Dispose();
    }

    private static async Task<IPAddress?> AddressOfAsync(SipUri uri)
    {
        try
        {
            return uri.Address ?? (await Dns.GetHostAddressesAsync(uri.Host)).MinBy(address => address.AddressFamily);
        }
        catch (SocketException)
        {
            return null;
        }
    }

    // The cache holds the boundary, so the server is asked only about a place outside it.
    private async Task MapAsync(CancellationToken cancellation)
    {
        if (_mappings is null || _location.Current is not { } place
            || (!LocationTracker.IsWorthSending(_mappedPlace, place) && _time.GetUtcNow() < _askAgainAt))
        {
            return;
        }

        var answer = await _mappings.FindServiceAsync(_mappedPlace = place, _plan.Service.MappedAs, LostTimeout, cancellation);
        var found = answer.Mapping is null ? null : RouteChooser.NextHopIn(answer.Mapping);

        // RFC 6881, ED-55: while LoST is unavailable, the last mapping is better than none.
        (_mapped, _askAgainAt) = answer is { Mapping: null, IsUnavailable: true }
            ? (_mapped, _time.GetUtcNow() + LostTimeout)
            : (found, answer.Mapping?.Expires > _time.GetUtcNow() ? answer.Mapping.Expires : DateTimeOffset.MaxValue);
        if (answer.Origin != MappingOrigin.Cache)
        {
            _tell(
                found is null
                    ? $"LoST gave no mapping: {answer.Fault ?? "it has no sip URI"}"
                    : $"LoST maps the location to {found}");
        }
    }
}
