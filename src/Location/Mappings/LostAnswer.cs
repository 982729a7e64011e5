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

    /// <summary>No server gave a definite answer, as <c>notFound</c> is. An expired mapping may stand beside this.</summary>
    public bool IsUnavailable { get; init; }

    public LostWarnings Warnings { get; init; }

    public MappingOrigin Origin { get; init; }

    internal static LostAnswer Unavailable(string fault) => new() { Fault = fault, IsUnavailable = true };
}
