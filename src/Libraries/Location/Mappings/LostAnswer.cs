namespace Ng911.Location;

public enum MappingOrigin
{
    Server,
    Cache,

    /// <summary>No server answered, and this is what one said earlier.</summary>
    ExpiredCache,
}

/// <summary>The warnings of RFC 5222 §13.2.</summary>
[Flags]
public enum LostWarnings
{
    None = 0,

    /// <summary>The mapping is for a more general service than the one asked for.</summary>
    ServiceSubstitution = 1,

    /// <summary>The server could not map the location, and gave its default.</summary>
    DefaultMappingReturned = 2,

    LocationValidationUnavailable = 4,
}

/// <summary>The outcome of a findService query.</summary>
public sealed record LostAnswer
{
    public Mapping? Mapping { get; init; }

    /// <summary>Why there is no mapping, or only an expired one. It never holds the caller's location.</summary>
    public string? Fault { get; init; }

    /// <summary>No server gave a definite answer (<c>notFound</c> is one). There may still be an expired mapping.</summary>
    public bool IsUnavailable { get; init; }

    public LostWarnings Warnings { get; init; }

    public MappingOrigin Origin { get; init; }

    /// <summary>From <see cref="LostClient.MatchAsync"/>, for an address.</summary>
    public LocationValidation? Validation { get; init; }

    /// <summary>
    /// From <see cref="LostClient.MatchAsync"/> and one of our own servers: the one house that an address names, or the house or
    /// road nearest to a shape's centre, with its position and its address as the GIS data spells it.
    /// </summary>
    public Place? Match { get; init; }

    internal static LostAnswer Unavailable(string fault) => new() { Fault = fault, IsUnavailable = true };
}
