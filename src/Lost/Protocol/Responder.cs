using System.Globalization;
using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.Protocol;

/// <param name="Outcome">"found", "serviceSubstitution", or the name of the error.</param>
internal sealed record LostResponse(string Outcome, byte[] Body);

/// <summary>Decides the answer to a request. It knows nothing of HTTP.</summary>
internal sealed class Responder(BoundaryIndex index, string source, TimeSpan cacheLifetime, TimeProvider time)
{
    private readonly ResponseWriter _writer = new(source);

    public LostResponse Answer(LostRequest request) =>
        request.Error is { } error ? Refuse(error)
        : request.Kind == LostRequest.FindService ? FindService(request)
        : GetServiceBoundary(request);

    public LostResponse Refuse(LostError error) => new(error.Name, _writer.Errors(error));

    /// <summary>Builds each layer, and answers a point and an area that straddles a border in it.</summary>
    public void WarmUp()
    {
        foreach (var layer in index.Services.Select(service => index.LayerFor(service, time.GetUtcNow())!))
        {
            layer.CutAhead();
            foreach (var corner in layer.Territories.TakeLast(1).Select(territory => territory.Boundary.Area.Coordinate))
            {
                var position = new Position(corner.Y, corner.X);
                foreach (var shape in (Shape[])[new PointShape(position), new CircleShape(position, 100)])
                {
                    var query = new LostQuery(layer.Service, shape, null);
                    Answer(LostRequest.Read(query.ToXml(wantsBoundary: shape is PointShape)));
                }
            }
        }
    }

    private LostResponse FindService(LostRequest request)
    {
        var now = time.GetUtcNow();
        if (index.LayerFor(request.Service!, now) is not { } layer)
        {
            return Refuse(new LostError("serviceNotImplemented", "No layer maps this service or a more general one."));
        }

        var footprint = request.Shape!.Footprint();
        if (layer.Find(footprint) is not { Boundary: var boundary } territory)
        {
            return Refuse(LostError.NotFound("No boundary of this service touches the location."));
        }

        var region = territory.RegionFor(footprint);
        var isSubstitute = !boundary.Service.Equals(request.Service, StringComparison.OrdinalIgnoreCase);
        var mapping = new Mapping
        {
            // RFC 5222 §5.4: the service comes back as it was asked for, unless another stands in.
            Service = isSubstitute ? boundary.Service : request.Service!,
            Uris = [boundary.Uri],

            // The name is optional in RFC 5222, but Kamailio 5.6 crashes on a mapping without one.
            DisplayName = boundary.DisplayName ?? boundary.Uri,
            ServiceNumber = boundary.ServiceNumber,
            Source = source,
            SourceId = boundary.Id,
            LastUpdated = boundary.LastUpdated,
            Expires = ExpiryOf(layer, now),
            Boundary = region is not null && request.WantsBoundaryByValue ? [region.ToShape()] : [],
        };
        var key = region is null || request.WantsBoundaryByValue ? null : KeyOf(layer, territory, region);
        return new(isSubstitute ? "serviceSubstitution" : "found", _writer.FindService(request, mapping, key, isSubstitute));
    }

    // No mapping outlives the next moment at which a boundary of its layer begins or ends.
    private DateTimeOffset ExpiryOf(Layer layer, DateTimeOffset now) =>
        cacheLifetime == TimeSpan.Zero ? DateTimeOffset.MinValue
        : layer.Until - now <= cacheLifetime ? layer.Until
        : DateTimeOffset.FromUnixTimeSeconds((now + cacheLifetime).ToUnixTimeSeconds());

    // The key says where to look as well as what to find, so any instance with the same data can resolve it.
    private static string KeyOf(Layer layer, Territory territory, Region region) =>
        FormattableString.Invariant($"{region.Fingerprint}-{territory.Rank}-{layer.Service}");

    private LostResponse GetServiceBoundary(LostRequest request)
    {
        var territory = request.BoundaryKey!.Split('-', 3) is [_, var digits, var service]
            && int.TryParse(digits, CultureInfo.InvariantCulture, out var rank)
                ? index.LayerFor(service, time.GetUtcNow())?.Territories.ElementAtOrDefault(rank)
                : null;
        var fingerprint = request.BoundaryKey.Split('-')[0];
        return territory?.Regions.FirstOrDefault(region => region.Fingerprint == fingerprint) is { } found
            ? new("found", _writer.GetServiceBoundary(request, found.ToShape()))
            : Refuse(LostError.NotFound("No boundary has this key; repeat the findService."));
    }
}
