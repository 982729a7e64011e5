using System.Collections.Concurrent;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>Asks LoST about a place: its police, fire and EMS, and its address.</summary>
internal sealed class Responders : IDisposable
{
    private static readonly TimeSpan Limit = TimeSpan.FromSeconds(2);

    // NENA's name for each, then RFC 5031's; a county's layers may carry either.
    private static readonly Dictionary<string, string[]> Services = new(StringComparer.OrdinalIgnoreCase)
    {
        ["police"] = ["urn:emergency:service:responder.police", "urn:service:sos.police"],
        ["fire"] = ["urn:emergency:service:responder.fire", "urn:service:sos.fire"],
        ["ems"] = ["urn:emergency:service:responder.ems", "urn:service:sos.ambulance"],
    };

    private readonly LostClient? _client;
    private readonly MappingCache? _mappings;
    private readonly ConcurrentDictionary<SipUri, bool> _named = [];

    public Responders(PsapOptions options, TimeProvider time)
    {
        _client = options.Lost.Count > 0 ? new LostClient(options.Lost, time, options.Locating.Tls) : null;
        _mappings = _client is null ? null : new MappingCache(_client, time);
    }

    public static IEnumerable<string> Kinds => Services.Keys;

    /// <summary>The service URNs to try for <c>police</c>, <c>fire</c>, <c>ems</c> or a URN; null for anything else.</summary>
    public static string[]? ServiceNamed(string name) => Services.GetValueOrDefault(name)
        ?? (ServiceUrn.Read(name) is { IsTest: false } urn
            ? Services.Values.FirstOrDefault(urns => urns.Contains(urn.Name)) ?? [urn.Name]
            : null);

    /// <summary>Whether LoST has given this address as a responder's.</summary>
    public bool HasNamed(SipUri uri) => _named.ContainsKey(uri);

    public async Task<Result<Destination>> FindAsync(string[] services, Place? place)
    {
        if (_mappings is null || place is null)
        {
            var reason = _mappings is null ? "No LoST server is configured" : "The call has no location to find responders by";
            return new Refusal(404, reason);
        }

        var fault = "LoST lists no such responder for this location";
        foreach (var service in services)
        {
            // A substitute for a responder is the PSAP, which is ourselves.
            var answer = await _mappings.FindServiceAsync(place, service, Limit);
            if (answer.Mapping is { } mapping
                && (answer.Warnings & (LostWarnings.ServiceSubstitution | LostWarnings.DefaultMappingReturned)) == 0
                && RouteChooser.NextHopIn(mapping) is { } uri)
            {
                _named[uri.WithoutHeaders()] = true;
                return new Destination(mapping.DisplayName ?? uri.ToString(), uri.WithoutHeaders()) { IsAgency = true };
            }

            fault = answer.IsUnavailable ? $"LoST is unavailable: {answer.Fault}" : fault;
        }

        return new Refusal(404, fault);
    }

    /// <summary>The house or road nearest to a shape's centre; null if there is none, or LoST cannot say.</summary>
    public async Task<Place?> NearestAddressAsync(Shape shape) =>
        _client is null ? null : (await _client.MatchAsync(new Place { Shape = shape }, Limit)).Match;

    public void Dispose() => _client?.Dispose();
}
