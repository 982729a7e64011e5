using System.Text.RegularExpressions;
using Ng911.Location;
using Ng911.Location.Mappings;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.Intake;

/// <summary>Reads the features of one service boundary layer of NENA's GIS data model.</summary>
/// <param name="saved">Stands in for a missing <c>DateUpdate</c>.</param>
internal sealed partial class BoundaryReader(ImpliedService implied, DateTimeOffset saved)
{
    private readonly HashSet<(string, string)> _identifiers = [];

    /// <summary>None if the feature has no area.</summary>
    /// <exception cref="FeatureException">A field that decides where calls go is missing or wrong.</exception>
    public IEnumerable<Boundary> Read(Feature feature)
    {
        if (AreaReader.Read(feature) is not { } area)
        {
            return [];
        }

        var (service, uri) =
            (ServiceUrn(feature), feature.ReadOrWarn(() => ServiceUri(feature), otherwise: $"urn:none:{feature.Name}"));
        var boundary = new Boundary(area)
        {
            Id = OneLine.Of(feature["NGUID"]) ?? Digest.Of(area, uri + feature["Effective"]),
            Service = service,
            Uri = uri,
            DisplayName = OneLine.Of(feature["DsplayName"]),
            ServiceNumber = ServiceNumber(feature),
            LastUpdated = Dates.Read(feature["DateUpdate"]) ?? saved,
            Period = Dates.PeriodOf(feature),
            Name = feature.Name,
        };
        if (!_identifiers.Add((boundary.Service, boundary.Id)))
        {
            feature.Warn(Flaw.Field, "has the NGUID of an earlier feature, or is a copy of it; give each its own.");
        }

        return [boundary];
    }

    private static string ServiceUri(Feature feature) => feature["ServiceURI"] switch
    {
        null => throw new FeatureException(
            Flaw.Uri, "has no ServiceURI; add that property, or import with --set ServiceURI=sip:psap@example.org."),
        var uri when LostResponseReader.IsUri(uri) && Destination().IsMatch(uri) => uri,
        var text => throw new FeatureException(
            Flaw.Uri,
            $"has the ServiceURI \"{text}\", which is not a URI; "
            + "write it like \"sip:psap@example.org\", with no spaces, line breaks or angle brackets."),
    };

    // RFC 5222 §5.7: only what a keypad can dial. The number is optional, so a bad one is dropped and the boundary kept.
    private static string? ServiceNumber(Feature feature)
    {
        if (feature["ServiceNum"] is not { } text)
        {
            return null;
        }

        var number = NumberPunctuation().Replace(text, "");
        if (number.Length > 0 && number.All(key => key is (>= '0' and <= '9') or '*' or '#'))
        {
            return number;
        }

        feature.Warn(Flaw.Field, $"has the ServiceNum \"{text}\", which was left out; use only digits, * and #.");
        return null;
    }

    private string ServiceUrn(Feature feature) => feature["ServiceURN"]?.ToLowerInvariant() switch
    {
        null => implied.Read(),
        var urn when Urn().IsMatch(urn) => ServiceTree.Canonical(urn),
        var text => throw new FeatureException(
            Flaw.Uri, $"has the ServiceURN \"{text}\", which is not a service URN; write it like \"urn:service:sos.fire\"."),
    };

    // A list of schemes, because "psap.example.org:5060" has the form of a URI too.
    [GeneratedRegex(
        @"^(sips?:([^@]+@)?(\[[0-9a-f:.]+\]|[a-z0-9._-]+)(:[0-9]{1,5})?([;?].*)?|(tel|xmpp|im|https?|mailto|urn):.+"
        + @"|lost:([a-z0-9-]+\.)+[a-z0-9]+)\z",
        RegexOptions.IgnoreCase)]
    private static partial Regex Destination();

    [GeneratedRegex(@"^urn(:[a-z0-9_-]+(\.[a-z0-9_-]+)*){2,}\z")]
    private static partial Regex Urn();

    // A numeric column gives 911.0.
    [GeneratedRegex(@"(?<=^[0-9]+)\.0+\z|[ ().-]")]
    private static partial Regex NumberPunctuation();
}
