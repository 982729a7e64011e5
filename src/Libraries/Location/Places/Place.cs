using static System.FormattableString;

namespace Ng911.Location;

/// <summary>The element of a presence document that holds a location, in the order of RFC 5491 §3, rule 8.</summary>
public enum PlaceHolder
{
    Device,
    Tuple,
    Person,
}

/// <summary>What the location's owner allows (RFC 4119 §2.2.2). A null is a rule that was not stated.</summary>
public sealed record UsageRules(
    bool? RetransmissionAllowed = null,
    DateTimeOffset? RetentionExpiry = null,
    string? ExternalRuleset = null,
    string? NoteWell = null);

/// <summary>One location of a caller: one <c>geopriv</c> element of a PIDF-LO.</summary>
public sealed record Place
{
    /// <summary>The <see cref="Method"/> by which NENA i3 marks a default location.</summary>
    public const string DefaultMethod = "Default";

    /// <summary>Ends a <see cref="Method"/>, as in "GPS+Inertial", when the floor was estimated from a phone's motion.</summary>
    public const string InertialMethod = "Inertial";

    public Shape? Shape { get; init; }

    /// <summary>Beside a shape, the address may give no more than a floor or a room (RFC 5491 §3, rule 6).</summary>
    public CivicAddress? Civic { get; init; }

    public Confidence? Confidence { get; init; }

    /// <summary>How the location was found, such as "GPS", "Cell" or "Manual".</summary>
    public string? Method { get; init; }

    /// <summary>When the location was found.</summary>
    public DateTimeOffset? Timestamp { get; init; }

    public Motion? Motion { get; init; }

    /// <summary>What was wrong with the shape as sent, and what was made of it. Show it wherever the shape is.</summary>
    public string? Doubt { get; init; }

    public PlaceHolder Holder { get; init; } = PlaceHolder.Tuple;

    public UsageRules UsageRules { get; init; } = new();

    /// <summary>Whether it stands in for a location that could not be had, and says nothing about the caller.</summary>
    public bool IsDefault => DefaultMethod.Equals(Method, StringComparison.OrdinalIgnoreCase);

    /// <summary>One line for a call-taker.</summary>
    public override string ToString()
    {
        var confidence = Confidence?.Percent is { } percent ? Invariant($" ({percent:0.###}% confidence)") : null;
        var doubt = OneLine.Of(Doubt) is { } words ? $" (uncertain: {words})" : null;
        var shape = Shape is null ? null : $"{Shape}{confidence}{doubt}";
        var method = OneLine.Of(Method) is { } name ? $"by {name}" : null;
        var whereabouts = OneLine.Join("; ", OneLine.Of(Civic?.ToString()), shape) ?? "location unknown";
        return OneLine.Join("; ", whereabouts, OneLine.Of(Motion?.ToString()), method)!;
    }
}
