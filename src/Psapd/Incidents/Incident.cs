using Ng911.Location;

namespace Ng911.Psapd.Incidents;

/// <summary>What call-takers have made of one or more calls. <paramref name="Id"/> is NENA's incident identifier.</summary>
internal sealed record Incident(string Id)
{
    /// <summary>The code of an <see cref="IncidentType"/>.</summary>
    public string? Type { get; init; }

    public Place? Place { get; init; }

    /// <summary>Whether a call-taker gave the place, rather than its being the caller's.</summary>
    public bool IsCorrected { get; init; }

    public bool IsClosed { get; init; }

    public DateTimeOffset UpdatedAt { get; init; }

    public IReadOnlyList<IncidentNote> Notes { get; init; } = [];
}
