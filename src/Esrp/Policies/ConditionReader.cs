using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Prepared;
using Ng911.Emergency;
using Ng911.Location;
using Ng911.Sip;
using Test = System.Func<Ng911.Esrp.Policies.RuleContext, bool>;

namespace Ng911.Esrp.Policies;

/// <summary>
/// Reads the conditions of NENA's rules. A condition with a fault is never evaluated, since its whole policy set is rejected.
/// </summary>
internal sealed partial class ConditionReader
{
    private static readonly string[] Weekdays = ["SU", "MO", "TU", "WE", "TH", "FR", "SA"];

    // NENA's names for media, and the SDP lines that count as each. Instant messages are MSRP.
    private static readonly (string Name, string[] Kinds)[] Media =
        [("Audio", ["audio"]), ("Video", ["video"]), ("Rtt", ["text"]), ("Im", ["message"]), ("Text", ["text", "message"])];

    private readonly Dictionary<string, Func<PolicyJson, Test>> _tests;

    public ConditionReader() => _tests = new()
    {
        ["TimePeriodCondition"] = TimePeriod,
        ["LocationCondition"] = json => json.Section("location", Within)!,
        ["SipHeaderCondition"] = SipHeader,
        ["SdpOfferCondition"] = SdpOffer,
        ["MimeBodyCondition"] = json => MimeBody(json.Texts("mimeList", isRequired: true)!),
        ["RequestUriCondition"] = json => Comparing(json, call => [call.Request.Uri.ToString()]),
        ["IncomingQueueCondition"] = json => Comparing(json, call => SpellingsOf(call.Queue)),
        ["NormalNextHopCondition"] = json => Comparing(json, call => SpellingsOf(call.NormalNextHop)),
        ["CallSourceCondition"] = json => Comparing(json, SourcesOf),
        ["CallingNumberVerificationStatusCondition"] = json => Comparing(json, VerificationOf),
        ["QueueStateCondition"] = json => State(json, StatePackage.Queue, "queue"),
        ["ServiceStateCondition"] = json => State(json, StatePackage.Service, "service"),
    };

    public HashSet<(StatePackage, SipUri)> Watched { get; } = [];

    public Condition? Read(PolicyJson json)
    {
        var isNegated = json.Flag("negation") ?? false;
        switch (json.OneOf("conditionType", [.. _tests.Keys, "LostServiceUrnCondition"]))
        {
            case null:
                return null;
            case "LostServiceUrnCondition":
                var service = json.Parsed("urn", isRequired: true, "an emergency service URN", ServiceUrn.Read);
                return async call => await call.MapAsync(service!.Name) != isNegated;
            case var type:
                var test = _tests[type](json);
                return call => new(test(call) != isNegated);
        }
    }

    private static Test TimePeriod(PolicyJson json)
    {
        TimeOnly? TimeOfDay(string name) => json.Parsed<TimeOnly?>(
            name, isRequired: false, "a time of day, such as \"22:00\"", text =>
            TimeOnly.TryParseExact(
                text, ["HH:mm", "HH:mm:ss", "HHmmss"], CultureInfo.InvariantCulture, DateTimeStyles.None, out var time)
                ? time
                : null);

        var (first, last) = (json.Time("dateStart", isRequired: true), json.Time("dateEnd", isRequired: true));
        var (from, until) = (TimeOfDay("timeStart") ?? TimeOnly.MinValue, TimeOfDay("timeEnd") ?? TimeOnly.MaxValue);
        var days = json.Parsed("weekdayList", isRequired: false, "days such as \"MO,TU\"", text =>
            text.ToUpperInvariant().Split(',', StringSplitOptions.TrimEntries) is var named && named.All(Weekdays.Contains)
                ? named
                : null);
        if (last <= first || from == until)
        {
            json.Fault(last <= first ? "dateEnd" : "timeEnd", "leaves no time at all.");
        }

        // When a period runs past midnight, the hours after midnight belong to the day on which it began.
        return call => call.Now >= first && call.Now < last
            && call.LocalTime(first!.Value.Offset) is var local && TimeOnly.FromTimeSpan(local.TimeOfDay) is var time
            && time.IsBetween(from, until)
            && (days ?? Weekdays).Contains(Weekdays[(int)local.AddDays(time < from ? -1 : 0).DayOfWeek]);
    }

    private static Test Within(PolicyJson json)
    {
        var isCivic = json.OneOf("profile", "civic", "geodetic") == "civic";

        // Read only so that they are not reported as unknown members.
        json.Text("label");
        json.Text("lang");
        var area = json.Parsed("lo", isRequired: true, $"a PIDF-LO, or its {(isCivic ? "civicAddress" : "shape")} alone", text =>
        {
            var document = text.Contains("geopriv>")
                ? text
                : $"<presence><tuple><geopriv><location-info>{text}</location-info></geopriv></tuple></presence>";
            var reading = PidfLo.Read(Encoding.UTF8.GetBytes(document));
            return reading.Places.FirstOrDefault(
                place => reading.Fault is null && (isCivic ? place.Civic is not null : place.Shape is not (null or PointShape)));
        });
        var ground = isCivic || area is null ? null : PreparedGeometryFactory.Prepare(area.Shape!.Footprint());
        return call => call.Call.Location.Combined is { } place && (isCivic
            ? area!.Civic!.Elements.All(
                element => element.Value.Equals(place.Civic?[element.Key], StringComparison.OrdinalIgnoreCase))
            : place.Shape?.Center is { } centre && ground!.Intersects(new Point(centre.Longitude, centre.Latitude)));
    }

    private static Test SipHeader(PolicyJson json)
    {
        var field = json.Text("field", isRequired: true)!;
        return Comparing(
            json,
            call => call.Request.Headers.Named(field).Select(header => header.Value).Concat(call.Request.Headers.Values(field)));
    }

    private static Test SdpOffer(PolicyJson json)
    {
        List<Func<IReadOnlyList<MediaDescription>, bool>> tests = [];
        foreach (var (name, kinds) in Media)
        {
            IEnumerable<MediaDescription> Offered(IReadOnlyList<MediaDescription> lines) =>
                lines.Where(line => line.Port != 0 && kinds.Contains(line.Kind, StringComparer.OrdinalIgnoreCase));
            if (json.Flag(name.ToLowerInvariant()) is { } isWanted)
            {
                tests.Add(lines => Offered(lines).Any() == isWanted);
            }

            // RFC 8373. A rule for "es" holds for "es-MX".
            if (json.Texts($"lang{name}", isRequired: false) is { } languages)
            {
                tests.Add(lines => Offered(lines)
                    .SelectMany(line => line.Values("hlang-send").Concat(line.Values("hlang-recv")))
                    .SelectMany(tags => tags.Split(' '))
                    .Any(tag => languages.Any(language => IsOf(language, tag))));
            }
        }

        return call => (SessionDescription.Of(call.Request)?.Media ?? []) is var lines && tests.TrueForAll(test => test(lines));
    }

    private static bool IsOf(string language, string tag) =>
        $"{tag}-".StartsWith($"{language}-", StringComparison.OrdinalIgnoreCase);

    private static Test MimeBody(string[] types) =>
        call => call.Request.Parts().Any(part => types.Contains(part.MediaType, StringComparer.OrdinalIgnoreCase));

    // EQ and SS hold if they hold for any of the values, and NE if EQ does not.
    private static Test Comparing(PolicyJson json, Func<RuleContext, IEnumerable<string>> valuesOf)
    {
        var (comparison, content) = (json.OneOf("operator", "EQ", "SS", "NE"), json.Text("content", isRequired: true)!);
        return call => comparison == "SS"
            ? valuesOf(call).Any(value => value.Contains(content, StringComparison.OrdinalIgnoreCase))
            : valuesOf(call).Contains(content, StringComparer.OrdinalIgnoreCase) == (comparison == "EQ");
    }

    private static string[] SpellingsOf(SipUri? uri) =>
        uri is null ? [] : [uri.ToString(), uri.Without("lr").ToString(), uri.ToString().Split(';')[0]];

    private static IEnumerable<string> SourcesOf(RuleContext call) =>
    [
        .. call.Request.ViaHosts,
        .. call.Call.Caller.Addresses.SelectMany(address => new[] { address.Key, address.Uri.ToString() }),
    ];

    // STIR/SHAKEN's verdict, which a carrier adds to the caller's URI.
    private static IEnumerable<string> VerificationOf(RuleContext call) =>
        Verstat()
            .Matches($"{call.Request.Headers["P-Asserted-Identity"]} {call.Request.Headers["From"]}")
            .Take(1)
            .Select(match => match.Groups[1].Value);

    [GeneratedRegex(";verstat=([A-Za-z-]+)", RegexOptions.IgnoreCase)]
    private static partial Regex Verstat();

    private Test State(PolicyJson json, StatePackage package, string subject)
    {
        var uri = json.Uri(subject, isRequired: true);
        var (isEqual, state) = (json.OneOf("condition", "EQ", "NE") == "EQ", json.OneOf("value", package.States));
        Watched.Add((package, uri!));
        return call => call.StateOf(package, uri!) == state == isEqual;
    }
}
