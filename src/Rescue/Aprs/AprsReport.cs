using Ng911.Location;

namespace Ng911.Rescue.Aprs;

internal enum AprsSubject
{
    Station,
    Object,
    Item,
}

/// <summary>A packet that tells no position gives neither a report nor a fault.</summary>
internal readonly record struct ReportResult(AprsReport? Report, string? Fault = null);

/// <param name="AccuracyMetres">How far off a deliberately vague position may be. Null if it is not vague.</param>
/// <param name="Recovered">The point came piggybacked on a later report.</param>
internal sealed record AprsPoint(DateTimeOffset Time, Position Position, double? AccuracyMetres = null, bool Recovered = false);

/// <param name="Name">The callsign, or the name of the object or item.</param>
/// <param name="Sender">The station that first sent the packet.</param>
/// <param name="Points">Oldest first. The last is the report's own, and the others are recovered.</param>
internal sealed record AprsReport(string Name, string Sender, AprsSubject Subject, IReadOnlyList<AprsPoint> Points)
{
    public AprsPoint Latest => Points[^1];

    /// <summary>False if the time of receipt stands in for a timestamp.</summary>
    public bool Timestamped { get; init; }

    /// <summary>The sender has withdrawn the object or item.</summary>
    public bool Killed { get; init; }

    public bool Emergency { get; init; }

    /// <summary>The table and the code, such as <c>/[</c> for a person.</summary>
    public required string Symbol { get; init; }

    public int? CourseDegrees { get; init; }

    public double? MetresPerSecond { get; init; }

    /// <summary>Above the sea, which is why it is not the position's altitude.</summary>
    public double? ElevationMetres { get; init; }

    public required string Comment { get; init; }
}
