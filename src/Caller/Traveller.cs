using System.Net;
using System.Net.Sockets;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Caller;

/// <summary>
/// What a call and a text have in common (RFC 6881 §6–8): keeps the caller's location, and where LoST says it is served.
/// </summary>
internal sealed class Traveller : IDisposable
{
    private const string Domain = "caller.ng911.invalid";

    private static readonly TimeSpan LostLimit = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Glance = TimeSpan.FromMilliseconds(250);
    private static readonly TimeSpan BetweenUpdates = TimeSpan.FromSeconds(1);

    private readonly CallPlan _plan;
    private readonly TimeProvider _time;
    private readonly Action<string> _tell;
    private readonly Whereabouts _whereabouts;
    private readonly LostClient? _lost;
    private readonly MappingCache? _mappings;
    private readonly CancellationTokenSource _stop = new();
    private SipUri? _mapped;
    private Place? _mappedPlace;
    private Place? _told;

    public Traveller(CallPlan plan, TimeProvider time, Action<string> tell)
    {
        (_plan, _time, _tell, _whereabouts) = (plan, time, tell, new Whereabouts(plan, time, tell));
        _lost = plan.Lost is null ? null : new LostClient([plan.Lost], time);
        _mappings = _lost is null ? null : new MappingCache(_lost, time);
    }

    public SipUri? NextHop => _mapped ?? _plan.Proxy;

    /// <summary>Finds the location and maps it, for as long as the plan says to wait.</summary>
    /// <returns>A phone from which <see cref="NextHop"/> can be reached, or else why there is none.</returns>
    public async Task<(Handset? Handset, string? Fault)> PrepareAsync(CancellationToken cancellation)
    {
        var started = _time.GetTimestamp();
        await _whereabouts.StartAsync(_stop.Token).WaitAsync(cancellation);
        await MapAsync(cancellation);
        while (_time.GetElapsedTime(started) < _plan.Delay)
        {
            await Task.Delay(Glance, _time, cancellation);
            await MapAsync(cancellation);
        }

        return NextHop is not { } hop ? (null, "There is no proxy to send the call to")
            : await AddressOfAsync(hop) is { } address ? (new Handset(LocalAddresses.Toward(address), _time), null)
            : (null, $"{hop.Host} has no address");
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
    public BodyPart[] Locate(SipRequest request) => (_told = _whereabouts.Current) is { } place
        ? [ConveyedLocation.Refer(request, place, request.From.Uri.ToString(), Domain)]
        : [];

    /// <summary>
    /// Until cancelled, has <paramref name="send"/> tell the PSAP whenever the caller has moved. Call this on the loop.
    /// </summary>
    public async Task KeepUpdatingAsync(Func<Action<SipRequest>, Task<SipResponse>> send, CancellationToken cancellation)
    {
        while (true)
        {
            await Task.Delay(Glance, _time, cancellation);
            if (_whereabouts.Current is { } place && Whereabouts.IsNews(_told, place))
            {
                var response = await send(request => Array.ForEach(Locate(request), request.Attach));
                _tell($"Update ({response.Status}): {_told}");
                _told = response.IsSuccess || !response.IsLocal ? _told : null;
                await MapAsync(cancellation);
                await Task.Delay(BetweenUpdates - Glance, _time, cancellation);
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
        if (_mappings is null || _whereabouts.Current is not { } place || !Whereabouts.IsNews(_mappedPlace, place))
        {
            return;
        }

        var answer = await _mappings.FindServiceAsync(_mappedPlace = place, _plan.Service.MappedAs, LostLimit, cancellation);
        _mapped = answer.Mapping is null ? null : RouteChooser.NextHopIn(answer.Mapping);
        if (answer.Origin != MappingOrigin.Cache)
        {
            _tell(
                _mapped is null
                    ? $"LoST gave no mapping: {answer.Fault ?? "it has no sip URI"}"
                    : $"LoST maps the location to {_mapped}");
        }
    }
}
