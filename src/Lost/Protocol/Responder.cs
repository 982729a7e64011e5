using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Layers;

namespace Ng911.Lost.Protocol;

/// <param name="Outcome">"found", "redirect", "recursed", or the name of the warning or the error.</param>
internal sealed record LostResponse(string Outcome, byte[] Body)
{
    /// <summary>Another server found the location, and did not merely give its default.</summary>
    public bool IsMapped { get; init; }
}

/// <summary>Decides the answer to a request. It knows nothing of HTTP.</summary>
internal sealed class Responder(LostOptions options, Mapper mapper, Referrals referrals, ServedRegions regions, TimeProvider time)
{
    private readonly ResponseWriter _writer = new(options.Source);

    public ValueTask<LostResponse> AnswerAsync(LostRequest request, Atlas atlas) => request switch
    {
        { Error: { } error } => new(Refuse(error)),
        { Kind: LostRequest.ListServices } => new(List(request, atlas.Boundaries.Services)),
        { Kind: LostRequest.GetServiceBoundary } => new(regions.Find(request.BoundaryKey!, atlas) is { } region
            ? new LostResponse("found", _writer.GetServiceBoundary(request, region.ToShape()))
            : Refuse(LostError.NotFound("No boundary has this key; repeat the findService."))),

        // notFound is a definite answer, after which a client would not try its next server.
        _ when atlas.Boundaries.All.Count == 0 && options.Parent is null =>
            new(Refuse(new LostError("internalError", "No service boundaries have been imported."))),
        { Kind: LostRequest.FindService } => FindServiceAsync(request, atlas),
        _ => ListServicesByLocationAsync(request, atlas),
    };

    public LostResponse Refuse(LostError error) => new(error.Name, _writer.Errors(error));

    /// <summary>Answers, for each service, a point and an area that straddles a border.</summary>
    public async Task WarmUpAsync(Atlas atlas)
    {
        foreach (var boundary in atlas.Boundaries.All.DistinctBy(boundary => boundary.Service))
        {
            var corner = new Position(boundary.Area.Coordinate.Y, boundary.Area.Coordinate.X);
            foreach (var shape in (Shape[])[new PointShape(corner), new CircleShape(corner, 100)])
            {
                // Not recursively: no other server is to hear of it.
                var query = new LostQuery(boundary.Service, shape, null) { IsRecursive = false };
                await AnswerAsync(LostRequest.Read(query.ToXml(wantsBoundary: shape is PointShape)), atlas);
            }
        }
    }

    private async ValueTask<LostResponse> FindServiceAsync(LostRequest request, Atlas atlas)
    {
        var where = await mapper.LocateAsync(request, atlas, time.GetUtcNow());
        var map = atlas.Boundaries.MapFor(request.Service!, where.Now);
        var (territory, isAmbiguous, isLikelyOutside) = map is null ? default : await mapper.MapAsync(where, map);
        var timeout = options.RecursionTimeout;
        if (isLikelyOutside && options.Parent is { } parent)
        {
            // If our own answer also needs a referral, the two referrals share the time.
            timeout /= territory?.Boundary.Delegate is null ? 1 : 2;

            // A redirect to the parent is passed on only if we have no answer, since a redirected client cannot come back for
            // ours.
            var theirs = await referrals.ReferAsync(request, parent, timeout);
            if (theirs.IsMapped || (theirs.Outcome == "redirect" && territory is null))
            {
                return theirs;
            }
        }

        if ((territory is null && !isAmbiguous ? options.Parent : territory?.Boundary.Delegate) is { } other)
        {
            return await referrals.ReferAsync(request, other, timeout);
        }

        if (map is null || territory is null)
        {
            return Unmapped(request, where, map is not null, isAmbiguous);
        }

        var boundary = territory.Boundary;
        var region = where.Footprint is null ? null : regions.For(where.Footprint, territory, atlas);
        var isSubstitute = boundary.Group != ServiceTree.GroupOf(ServiceTree.Canonical(request.Service!));
        var answer = new FoundService(new Mapping
        {
            // RFC 5222 §5.4: the service comes back as it was asked for, unless another stands in.
            Service = isSubstitute ? boundary.Service : request.Service!,
            Uris = [boundary.Uri],

            // The name is optional in RFC 5222, but Kamailio 5.6 crashes on a mapping without one.
            DisplayName = boundary.DisplayName ?? boundary.Uri,
            ServiceNumber = boundary.ServiceNumber,
            Source = options.Source,
            SourceId = boundary.Id,
            LastUpdated = boundary.LastUpdated,
            Expires = ExpiryOf(map, where.Now),
            Boundary = region is not null && request.WantsBoundaryByValue ? [region.ToShape()] : [],
        })
        {
            BoundaryKey = region is null || request.WantsBoundaryByValue ? null : ServedRegions.KeyOf(map, territory, region),
            CivicBoundary = request.WantsBoundaryByValue ? where.Address?.House?.Civic : null,
            Validation = request.WantsValidation ? where.Address?.Validation : null,
            Warning =
                isSubstitute ? new LostError("serviceSubstitution", $"The location is served by {boundary.Service}.") : null,
            Match = !request.WantsMatch ? null
                : request.Shape is { } shape ? await mapper.NearestAsync(shape.Center, where)
                : where.Address?.House,
        };
        return new(answer.Warning?.Name ?? "found", _writer.FindService(request, answer));
    }

    private LostResponse Unmapped(LostRequest request, ResolvedLocation where, bool isServiceKnown, bool isAmbiguous)
    {
        var cause = isAmbiguous ? "The address could be in the areas of several providers; give its town, postcode or number."
            : request.Shape is null && where.Address is null ? "No address point, road or civic boundary matches the address."
            : "No boundary of this service touches the location.";
        if (options.DefaultUri is not { } uri || !ServiceTree.Lineage(request.Service!).Contains(ServiceTree.Sos))
        {
            return Refuse(isServiceKnown
                ? LostError.NotFound(cause)
                : new LostError("serviceNotImplemented", "No layer maps this service or a more general one."));
        }

        // NO-CACHE, the default, so that the next import is noticed at once.
        var mapping = new Mapping
        {
            Service = request.Service!,
            Uris = [uri],
            DisplayName = uri,
            Source = options.Source,
            SourceId = "default",
        };
        var answer = new FoundService(mapping with { LastUpdated = DateTimeOffset.UnixEpoch })
        {
            Validation = request is { WantsValidation: true, Civic: { } civic }
                ? where.Address?.Validation ?? new LocationValidation([], [], [.. civic.Elements.Keys])
                : null,
            Warning = new LostError("defaultMappingReturned", cause),
        };
        return new(answer.Warning.Name, _writer.FindService(request, answer));
    }

    private async ValueTask<LostResponse> ListServicesByLocationAsync(LostRequest request, Atlas atlas)
    {
        var where = await mapper.LocateAsync(request, atlas, time.GetUtcNow());
        List<Boundary> here = [];
        foreach (var service in atlas.Boundaries.Services.Order(StringComparer.Ordinal))
        {
            var (territory, _, _) = await mapper.MapAsync(where, atlas.Boundaries.MapFor(service, where.Now)!);
            if (territory is not null)
            {
                here.Add(territory.Boundary);
            }
        }

        var other = here.Count == 0 ? options.Parent : here.Select(boundary => boundary.Delegate).FirstOrDefault(name =>
            name is not null);
        return other is not null ? await referrals.ReferAsync(request, other, options.RecursionTimeout)
            : here.Count == 0 ? Refuse(LostError.NotFound("No boundary of any service has the location."))
            : List(request, here.Select(boundary => boundary.Service));
    }

    private LostResponse List(LostRequest request, IEnumerable<string> services) =>
        new("found", _writer.Services(request, ServiceTree.ChildrenOf(request.Service, services)));

    // No mapping outlives the next moment at which a boundary of its map begins or ends.
    private DateTimeOffset ExpiryOf(ServiceMap map, DateTimeOffset now) =>
        options.CacheLifetime == TimeSpan.Zero ? DateTimeOffset.MinValue
        : map.Until - now <= options.CacheLifetime ? map.Until
        : DateTimeOffset.FromUnixTimeSeconds((now + options.CacheLifetime).ToUnixTimeSeconds());
}
