namespace Ng911.Rescue.Sarontar;

internal sealed record SarontarLimits
{
    /// <summary>Two for each team, since one that lost coverage is back before its old connection has timed out.</summary>
    public int Connections { get; init; } = 180;

    /// <summary>How long a new connection may take to send its first valid sentence.</summary>
    public TimeSpan Login { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long it may take for each one after that. This must exceed the terminals' reporting period.</summary>
    public TimeSpan Idle { get; init; } = TimeSpan.FromMinutes(10);

    /// <summary>How long a terminal that takes no bytes may hold up a message to it.</summary>
    public TimeSpan Send { get; init; } = TimeSpan.FromSeconds(30);
}
