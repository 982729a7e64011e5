using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// Plans a call's route: locate, map, apply policy. It always returns a plan in time, and the plan ends with the default route.
/// </summary>
public sealed class RoutePlanner(RoutingOptions options, TimeProvider time, IRoutePolicy? policy = null) : IDisposable
{
    private readonly RouteChooser _chooser = new(options, time);
    private readonly Locator _locator = new(options.Locating, time);

    public Task WarmUpAsync(CancellationToken cancellation) => _chooser.WarmUpAsync(cancellation);

    /// <summary>A location that is found on the way is added to the call's request.</summary>
    /// <param name="observe">Told of each LoST and HELD request.</param>
    public async Task<IReadOnlyList<RouteStep>> PlanAsync(EmergencyRequest call, Action<XmlExchange>? observe = null)
    {
        var own = call.Location with { Places = [.. call.Location.Places.Where(place => !place.IsDefault)] };
        var location = own.Best is null ? await LocateAsync(call, own, observe) : own;
        var normal = await _chooser.ChooseAsync(location, call.Service, observe);
        if (location.Best is { IsDefault: true } && normal.Basis != RouteBasis.Fixed)
        {
            normal = normal with
            {
                Basis = RouteBasis.Default,
                Reason = $"{(location with { Places = [] }).Lack}, so the default location was used",
            };
        }

        var steps = policy is null ? [] : await policy.PlanAsync(call with { Location = location }, normal, MapAsync);
        return
        [
            .. steps,
            new ForwardStep(normal),
            new ForwardStep(new(options.DefaultRoute, RouteBasis.Default, "all else has failed")),
        ];

        async Task<SipUri?> MapAsync(string service) =>
            ServiceUrn.Read(service) is { } urn && await _chooser.ChooseAsync(location, urn, observe) is var found
            && found.Basis is RouteBasis.Mapped or RouteBasis.Cached or RouteBasis.Expired ? found.NextHop : null;
    }

    public void Dispose()
    {
        _chooser.Dispose();
        _locator.Dispose();
    }

    /// <summary>Adds a place by value, so that the PSAP has it even if it cannot dereference the location itself.</summary>
    internal void Attach(EmergencyRequest call, Place place)
    {
        var entity = call.Caller.Primary?.Uri.ToString() ?? "pres:anonymous@anonymous.invalid";
        ConveyedLocation.Attach(
            call.Request, place, entity, options.ElementId, inFront: place.IsDefault || call.Location.Best is not null);
    }

    private async Task<ConveyedLocation> LocateAsync(EmergencyRequest call, ConveyedLocation own, Action<XmlExchange>? observe)
    {
        var found = await _locator.LocateAsync(
            own.References, call.Listed, call.Caller.Primary?.Uri, HeldPurpose.Routing, observe);

        // An element nearer the caller may already have added its default location, which is better than ours.
        if ((found.Combined ?? (call.Location.Best is null ? options.DefaultLocation : null)) is { } place)
        {
            Attach(call, place);
            return own with { Places = found.Best is null ? [place] : found.Places, Fault = own.Fault ?? found.Fault };
        }

        return own with { Places = call.Location.Places, Fault = own.Fault ?? found.Fault };
    }
}
