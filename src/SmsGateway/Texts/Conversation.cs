using Ng911.Emergency;
using Ng911.Location;

namespace Ng911.SmsGateway.Texts;

/// <summary>A texter's route and latest location, kept until they stop texting.</summary>
internal sealed record Conversation(CallIdentifiers Identifiers, DateTimeOffset ActiveAt)
{
    // For this long a handset's own fix outranks coordinates in a text. After that the texter may have moved.
    private static readonly TimeSpan FixLifetime = TimeSpan.FromMinutes(2);

    public RoutingDecision? Route { get; init; }

    public Place? Place { get; init; }

    /// <summary>When the place came, if it was a handset's own report.</summary>
    public DateTimeOffset? MeasuredAt { get; init; }

    /// <summary>When the texter was asked where they are.</summary>
    public DateTimeOffset? AskedAt { get; init; }

    /// <summary>The conversation that a text belongs to, updated with that text. It is idempotent.</summary>
    public static Conversation Including(QueuedText text, Conversation? earlier, RoutingOptions options)
    {
        // A report on a reply belongs to that reply's conversation, however late it comes.
        var at = text.AcceptedAt;
        var isContinued = at - earlier?.ActiveAt < options.ConversationTimeout || text.Undelivered is not null;
        var current = earlier is not null && isContinued
            ? earlier with { ActiveAt = at > earlier.ActiveAt ? at : earlier.ActiveAt }
            : new Conversation(CallIdentifiers.New(options.ElementId), at);
        return text switch
        {
            { Place: null } => current,
            { Body: null } => current with { Place = text.Place, MeasuredAt = at },
            _ when at - current.MeasuredAt < FixLifetime => current,
            _ => current with { Place = text.Place, MeasuredAt = null },
        };
    }
}
