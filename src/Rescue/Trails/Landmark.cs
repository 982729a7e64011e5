using Ng911.Rescue.Operations;

namespace Ng911.Rescue.Trails;

/// <summary>Anything in an operation that has one position, as it is exported.</summary>
internal sealed record Landmark(string Kind, string Name, Spot Spot, DateTimeOffset? At = null)
{
    public static IEnumerable<Landmark> AllOf(Operation operation) =>
    [
        .. operation.Subject is { LastKnown: { } spot, SeenAt: var seenAt }
            ? [new Landmark("last-known", "Last known position", spot, seenAt)]
            : Array.Empty<Landmark>(),
        .. operation.Markers.Select(marker => new Landmark($"{marker.Kind}".ToLowerInvariant(), marker.Name, marker.At)),
        .. from report in operation.Entries.OfType<Reported>()
           where report.Spot is not null
           select new Landmark($"{report.Kind}".ToLowerInvariant(), $"{report.By}: {report.Text}", report.Spot!, report.At),
    ];
}
