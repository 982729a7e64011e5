namespace Ng911.Location;

/// <summary>Where calls for a service go from some region (RFC 5222 §5).</summary>
public sealed record Mapping
{
    /// <summary>The service that is mapped: a more general one than was asked for, after a substitution.</summary>
    public required string Service { get; init; }

    /// <summary>From a <see cref="LostClient"/> there is at least one, and each is safe to put in a SIP header.</summary>
    public required IReadOnlyList<string> Uris { get; init => field = new ValueList<string>(value); }

    public string? DisplayName { get; init; }

    public string? ServiceNumber { get; init; }

    /// <summary><c>NO-CACHE</c> is <see cref="DateTimeOffset.MinValue"/>, and <c>NO-EXPIRATION</c> the greatest value.</summary>
    public DateTimeOffset Expires { get; init; }

    public string Source { get; init; } = "";

    public string SourceId { get; init; } = "";

    public DateTimeOffset LastUpdated { get; init; }

    /// <summary>Shapes inside each of which the answer is the same; none unless the server sent some by value.</summary>
    public IReadOnlyList<Shape> Boundary { get; init => field = new ValueList<Shape>(value); } = ValueList<Shape>.Empty;
}
