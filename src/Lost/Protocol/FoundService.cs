using Ng911.Location;

namespace Ng911.Lost.Protocol;

/// <summary>What a <c>findServiceResponse</c> says.</summary>
internal sealed record FoundService(Mapping Mapping)
{
    public string? BoundaryKey { get; init; }

    public CivicAddress? CivicBoundary { get; init; }

    public LocationValidation? Validation { get; init; }

    public LostError? Warning { get; init; }

    /// <summary>See <see cref="LostAnswer.Match"/>.</summary>
    public Place? Match { get; init; }
}
