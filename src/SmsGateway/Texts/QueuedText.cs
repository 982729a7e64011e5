using Ng911.Emergency;
using Ng911.Location;

namespace Ng911.SmsGateway.Texts;

/// <summary>What one MESSAGE to the PSAP will say: a text, a location alone, or that a reply did not arrive.</summary>
/// <param name="Id">The same on every attempt, so that the PSAP can drop a copy.</param>
internal sealed record QueuedText(string Id, Texter Texter, DateTimeOffset AcceptedAt)
{
    public ServiceUrn Service { get; init; } = ServiceUrn.Sos;

    public string? Body { get; init; }

    /// <summary>The location that came with it.</summary>
    public Place? Place { get; init; }

    /// <summary>The id of a reply that the texter's network could not deliver.</summary>
    public string? Undelivered { get; init; }

    /// <summary>Why that reply was not delivered, if the network said.</summary>
    public string? Fault { get; init; }

    /// <summary>Whether the texter has been told that it is late.</summary>
    public bool IsWarnedOf { get; init; }
}
