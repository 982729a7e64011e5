using System.Text.Json.Serialization;
using Ng911.Location;

namespace Ng911.Rescue.Beacons;

/// <summary>§4.3, from best to worst.</summary>
internal enum Grade
{
    Good,
    Mediocre,
    Poor,
}

/// <summary>§5, from most to least urgent.</summary>
internal enum Advice
{
    Act,
    Check,
    Wait,
}

/// <summary>A row of Table 3.</summary>
/// <param name="Type">U (unknown), E (an emergency beacon) or I (an interferer, which is often a faulty beacon).</param>
/// <param name="Class">1 to 3 for U, and N, B, C or F for I.</param>
internal sealed record SignalType(string Type, string? Class, string Description)
{
    public static readonly SignalType OneCurve = new("U", "1", "unknown: one curve");
    public static readonly SignalType TwoApart = new("U", "2", "unknown: two curves far apart in frequency");
    public static readonly SignalType Irregular = new("U", "3", "unknown: irregular curves");
    public static readonly SignalType Beacon = new("E", null, "emergency beacon");
    public static readonly SignalType NarrowBand = new("I", "N", "interferer: narrow band");
    public static readonly SignalType BroadBand = new("I", "B", "interferer: broad band");
    public static readonly SignalType Comb = new("I", "C", "interferer: comb");
    public static readonly SignalType Faulty = new("I", "F", "interferer: faulty beacon");

    [JsonIgnore]
    public bool IsUnknown => Type == "U";

    public override string ToString() => $"{Type}{(Class is null ? "" : "/")}{Class} ({Description})";
}

/// <summary>A row of Table 8: how far from the truth single passes of a grade were, with the beacons of the time.</summary>
internal sealed record ExpectedError(double MedianKm, double PercentWithin20Km)
{
    public int Year { get; } = 1985;

    public string Text =>
        $"median {MedianKm} km, {PercentWithin20Km}% within 20 km (a {Year} figure, for 121.5/243 MHz beacons)";

    public static ExpectedError Of(Grade grade) => grade switch
    {
        Grade.Good => new(13.9, 55.6),
        Grade.Mediocre => new(20.3, 49.8),
        _ => new(96.9, 15.6),
    };
}

/// <summary>One transmitter, as all its passes together show it.</summary>
internal sealed record Alert
{
    public required string Id { get; init; }

    public required Advice Advice { get; init; }

    public required string Reason { get; init; }

    /// <summary>The likelier position. Null only for a 406 MHz beacon that nothing has located, which is never "act".</summary>
    public Position? Position { get; init; }

    /// <summary>The other candidate, until a pass or the beacon's own position rules it out.</summary>
    public Position? Mirror { get; init; }

    /// <summary>The chance that the position and not the mirror is the true one; 1 when there is no mirror.</summary>
    public double Probability { get; init; } = 1;

    /// <summary>The filter's 95% circle around the position.</summary>
    public double? ErrorRadiusKm { get; init; }

    /// <summary>Whether the position rests on one that the beacon itself sent.</summary>
    public bool IsEncodedPosition { get; init; }

    /// <summary>Whether a beacon with this ID was reported in places that cannot both be right.</summary>
    public bool HasConflict { get; init; }

    public required SignalType Signal { get; init; }

    /// <summary>That of the best pass.</summary>
    public required Grade Grade { get; init; }

    /// <summary>Null unless the position comes from Doppler curves, which is all that Table 8 measured.</summary>
    public ExpectedError? ExpectedError { get; init; }

    public required int Passes { get; init; }

    public required DateTimeOffset FirstTime { get; init; }

    public required DateTimeOffset LastTime { get; init; }

    /// <summary>Not heard for a day. The advice stays what it was.</summary>
    public bool IsStale { get; init; }

    /// <summary>The latest message of a 406 MHz beacon.</summary>
    public BeaconMessage? Message { get; init; }

    public string? HexId => Message?.HexId;

    public int? CountryCode => Message?.CountryCode;

    public IReadOnlyList<string> DetectionKeys { get; init; } = [];
}
