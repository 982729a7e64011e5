using System.Globalization;
using System.Text.Json;
using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.GeoJson;

/// <summary>A feature's properties, under the names of the service boundary layers in NENA's GIS data model.</summary>
internal sealed partial class NenaFields(JsonElement properties, Action<string> warn)
{
    /// <summary>What a person would know the feature by, in brackets; empty if it has nothing.</summary>
    public static string LabelOf(JsonElement feature)
    {
        var fields = feature.Member("properties");
        var name = OneLine.Of(fields.Member("DsplayName").Text() ?? fields.Member("name").Text());
        var id = OneLine.Of(fields.Member("NGUID").Text() ?? feature.Member("id").Text());
        return OneLine.Join(", ", name, id) is { } label ? $" ({label})" : "";
    }

    /// <param name="saved">Stands in for a missing <c>DateUpdate</c>.</param>
    /// <exception cref="FeatureException">A field that decides where calls go is missing or wrong.</exception>
    public Boundary ToBoundary(Geometry area, DateTimeOffset saved)
    {
        var (service, uri) = (ServiceUrn(), ServiceUri());
        var boundary = new Boundary(area)
        {
            Id = OneLine.Of(Field("NGUID")) ?? Digest.Of(area, uri + Field("Effective")),
            Service = service,
            Uri = uri,
            DisplayName = OneLine.Of(Field("DsplayName")),
            ServiceNumber = ServiceNumber(),
            LastUpdated = TimeOf(Field("DateUpdate")) ?? saved,
            Effective = Time("Effective") ?? DateTimeOffset.MinValue,
            Expire = Time("Expire") ?? DateTimeOffset.MaxValue,
        };
        if (boundary.Expire <= boundary.Effective)
        {
            warn("has an Expire that is not after its Effective, so it is never in force.");
        }

        return boundary;
    }

    private string? Field(string name) => properties.Member(name).Text();

    private string ServiceUri() => Field("ServiceURI") switch
    {
        null => throw new FeatureException("has no ServiceURI; add that property, such as \"sip:psap@example.org\"."),
        var uri when LostResponseReader.IsUri(uri) && Destination().IsMatch(uri) => uri,
        var text => throw new FeatureException(
            $"has the ServiceURI \"{text}\", which is not a URI; "
            + "write it like \"sip:psap@example.org\", with no spaces, line breaks or angle brackets."),
    };

    private string ServiceUrn() => Field("ServiceURN")?.ToLowerInvariant() switch
    {
        null => "urn:service:sos",
        var urn when Urn().IsMatch(urn) => urn,
        var text => throw new FeatureException(
            $"has the ServiceURN \"{text}\", which is not a service URN; write it like \"urn:service:sos.fire\"."),
    };

    // RFC 5222 §5.7: only what a keypad can dial. The number is a courtesy, so a bad one does not cost the boundary.
    private string? ServiceNumber()
    {
        if (Field("ServiceNum") is not { } text)
        {
            return null;
        }

        var number = NumberPunctuation().Replace(text, "");
        if (number.Length > 0 && number.All(key => key is (>= '0' and <= '9') or '*' or '#'))
        {
            return number;
        }

        warn($"has the ServiceNum \"{text}\", which was left out; use only digits, * and #.");
        return null;
    }

    private DateTimeOffset? Time(string name) =>
        Field(name) is not { } text ? null
        : TimeOf(text) ?? throw new FeatureException(
            $"has the {name} \"{text}\", which is not a date with one meaning; write it like \"2030-01-31T00:00:00Z\".");

    // 01/02/2030 is refused, being two dates. ArcGIS writes milliseconds since 1970.
    private static DateTimeOffset? TimeOf(string? text) => text switch
    {
        { Length: >= 12 and <= 14 } when long.TryParse(text, CultureInfo.InvariantCulture, out var milliseconds) =>
            DateTimeOffset.FromUnixTimeMilliseconds(milliseconds),
        not null when YearFirstOrNamedMonth().IsMatch(text)
            && DateTimeOffset.TryParse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) => time,
        _ => null,
    };

    // A list of schemes, because "psap.example.org:5060" has the form of a URI too.
    [GeneratedRegex(
        @"^(sips?:([^@]+@)?(\[[0-9a-f:.]+\]|[a-z0-9._-]+)(:[0-9]{1,5})?([;?].*)?|(tel|xmpp|im|https?|mailto|urn):.+)\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Destination();

    [GeneratedRegex(@"^urn(:[a-z0-9_-]+(\.[a-z0-9_-]+)*){2,}\z")]
    private static partial Regex Urn();

    // A numeric column gives 911.0.
    [GeneratedRegex(@"(?<=^[0-9]+)\.0+\z|[ ().-]")]
    private static partial Regex NumberPunctuation();

    [GeneratedRegex("^[0-9]{4}[-/][0-9]{1,2}[-/][0-9]|[0-9][ -][A-Za-z]{3,9}[ -][0-9]{4}|^[A-Za-z]{3,9} [0-9]{1,2},? [0-9]{4}")]
    private static partial Regex YearFirstOrNamedMonth();
}
