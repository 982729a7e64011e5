using System.Text.RegularExpressions;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Gis;

namespace Ng911.Lost.Intake;

/// <summary>What a blank <c>ServiceURN</c> means in one layer. A fire district that lacks it must not take 9-1-1 calls.</summary>
internal sealed partial class ImpliedService(GisLayer layer, FieldMap fields)
{
    private static readonly (string Layer, string Service)[] NenaLayers =
    [
        ("PsapPolygon", ServiceTree.Sos),
        ("PolicePolygon", "urn:emergency:service:responder.police"),
        ("FirePolygon", "urn:emergency:service:responder.fire"),
        ("EmsPolygon", "urn:emergency:service:responder.ems"),
    ];

    private readonly string? _named = OfNenaLayer(layer.Name);

    // This takes another pass over the layer, so it is computed only when a blank is found.
    private readonly Lazy<string?> _otherService = new(() => layer.Features
        .Select(feature => fields.Read(feature, "ServiceURN"))
        .FirstOrDefault(urn => urn is not null && ServiceTree.GroupOf(ServiceTree.Canonical(urn)) != ServiceTree.Sos));

    /// <summary>Null unless the name begins as one of NENA's does, as "Fire_Polygon_2031" would.</summary>
    public static string? OfNenaLayer(string name) => NenaLayers.FirstOrDefault(known =>
        string.Concat(name.Where(char.IsLetterOrDigit)).StartsWith(known.Layer, StringComparison.OrdinalIgnoreCase)).Service;

    /// <exception cref="FeatureException">The feature could be a responder's as well as a PSAP's.</exception>
    public string Read() =>
        _named is not (null or ServiceTree.Sos) ? _named
        : _otherService.Value is { } other ? throw Doubt($"other features have \"{other}\"")
        : _named is null && RespondersWord().IsMatch(layer.Name) ? throw Doubt("the layer's name suggests responders")
        : ServiceTree.Sos;

    private static FeatureException Doubt(string cause) =>
        new(Flaw.Uri, $"has no ServiceURN, and {cause}; give it one, which for a PSAP is \"{ServiceTree.Sos}\".");

    // A word of its own, in any way of joining words: "fire_districts" and "MonroeFire", but not "Firestone".
    [GeneratedRegex(@"(?:(?<!\p{L})|(?<=\p{Ll})(?=\p{Lu}))(?i:fire|police|law|ems|ambulance)(?:(?!\p{L})|(?=\p{Lu}\p{Ll}))")]
    private static partial Regex RespondersWord();
}
