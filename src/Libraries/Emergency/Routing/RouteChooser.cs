using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// Chooses the next hop for a location: from LoST or its cache, or else the default route. It always returns within the timeout.
/// </summary>
public sealed class RouteChooser : IDisposable
{
    private const int MaxPlacesTried = 4;

    private readonly RoutingOptions _options;
    private readonly TimeProvider _time;
    private readonly LostClient? _client;
    private readonly MappingCache? _mappings;

    public RouteChooser(RoutingOptions options, TimeProvider time)
    {
        (_options, _time) = (options, time);
        _client = options.Lost.Count > 0 ? new LostClient(options.Lost, time, options.Tls) : null;
        _mappings = _client is null ? null : new MappingCache(_client, time);
    }

    public Task WarmUpAsync(CancellationToken cancellation) => _client?.WarmUpAsync(cancellation) ?? Task.CompletedTask;

    public Task<RoutingDecision> ChooseAsync(ConveyedLocation location, ServiceUrn service) =>
        ChooseAsync(location, service, null);

    /// <param name="observe">Told of each LoST request.</param>
    public async Task<RoutingDecision> ChooseAsync(ConveyedLocation location, ServiceUrn service, Action<XmlExchange>? observe)
    {
        if (_mappings is null)
        {
            return new RoutingDecision(_options.DefaultRoute, RouteBasis.Fixed, "it sends everything to this one next hop");
        }

        // If LoST cannot map the preferred location (an address, say), it may map another from the same call.
        var started = _time.GetTimestamp();
        string? fault = null;
        SipUri? lostDefault = null;
        foreach (var place in location.Places.Take(MaxPlacesTried))
        {
            var left = _options.LostTimeout - _time.GetElapsedTime(started);
            var limit = left > TimeSpan.Zero ? left : TimeSpan.FromMilliseconds(1);
            var answer = await _mappings.FindServiceAsync(place, service.MappedAs, limit, observe, CancellationToken.None);
            if (answer.Warnings.HasFlag(LostWarnings.DefaultMappingReturned))
            {
                lostDefault ??= NextHopIn(answer.Mapping!);
                fault ??= "LoST could not map the location, and gave its default";
            }
            else if (answer.Mapping is { } mapping && NextHopIn(mapping) is { } nextHop)
            {
                return Mapped(nextHop, mapping, answer.Origin);
            }

            fault ??= answer.Mapping is null ? $"LoST gave no mapping: {answer.Fault}" : "LoST's mapping has no sip URI";
        }

        return new RoutingDecision(lostDefault ?? _options.DefaultRoute, RouteBasis.Default, fault ?? location.Lack);
    }

    public void Dispose() => _client?.Dispose();

    /// <summary>A mapping's first sip URI or, if it has none, its first sips URI.</summary>
    public static SipUri? NextHopIn(Mapping mapping) =>
        mapping.Uris.Select(SipUri.Read).OfType<SipUri>().MinBy(uri => uri.Scheme != "sip");

    private static RoutingDecision Mapped(SipUri nextHop, Mapping mapping, MappingOrigin origin)
    {
        var name = mapping.DisplayName ?? nextHop.ToString();
        return origin switch
        {
            MappingOrigin.Server => new(nextHop, RouteBasis.Mapped, $"LoST maps the location to {name}"),
            MappingOrigin.Cache => new(nextHop, RouteBasis.Cached, $"a cached mapping gives {name}"),
            _ => new(nextHop, RouteBasis.Expired, $"LoST is unavailable, and an expired mapping gives {name}"),
        };
    }
}
