using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>The location that a request carries (RFC 6442).</summary>
/// <param name="Places">The locations given by value that have a shape or an address, the preferred one first.</param>
/// <param name="References">The locations given by reference.</param>
/// <param name="Fault">What was wrong with a location, if anything. There may still be usable places.</param>
public sealed record ConveyedLocation(IReadOnlyList<Place> Places, IReadOnlyList<AbsoluteUri> References, string? Fault)
{
    private const int MaxDocuments = 8;
    private const int MaxValues = 32;

    public Place? Best => Places.Count > 0 ? Places[0] : null;

    /// <summary>
    /// The preferred place, completed with a missing shape or address from another place of the same holder. Senders put the two
    /// forms of one place in separate tuples (RFC 5491 §3, rule 2).
    /// </summary>
    public Place? Combined => Best is { } best
        && Places.Where(other => other.Holder == best.Holder && other.IsDefault == best.IsDefault).ToList() is var same
        ? best with
        {
            Shape = same.Find(other => other.Shape is not null)?.Shape,
            Doubt = same.Find(other => other.Shape is not null)?.Doubt,
            Civic = same.Find(other => other.Civic is not null)?.Civic,
        }
        : null;

    /// <summary>Why there is no usable place.</summary>
    public string Lack => Fault is not null ? $"the location is unusable: {Fault}"
        : References.Count > 0 ? "the location is only a reference"
        : "the call has no location";

    /// <summary>
    /// Reads the documents in the order of the Geolocation values, and then any that no value names, since a mistyped Content-ID
    /// should not cost a caller their location. Geolocation-Routing is ignored: RFC 6881 requires emergency calls to be routed by
    /// location.
    /// </summary>
    public static ConveyedLocation Of(SipMessage message)
    {
        var values = message.Headers.Addresses("Geolocation").Select(value => value.Uri).Take(MaxValues).ToList();
        var parts = message.Parts();
        var documents = values.SelectMany(value => parts.Where(part => part.IsNamedBy(value)))
            .Union(parts.Where(part => part.MediaType == PidfLo.MediaType))
            .Take(MaxDocuments)
            .Select(part => PidfLo.Read(part.Decode(), part.Charset))
            .ToList();
        var fault = documents.Count == 0 && values.Exists(value => value.Scheme == "cid")
            ? "Geolocation names a body part that is not there"
            : documents.Select(FaultIn).FirstOrDefault(found => found is not null);
        var places = Of(documents.SelectMany(document => document.Places)).Places;
        return new ConveyedLocation(places, values.FindAll(value => value.Scheme != "cid"), fault);
    }

    /// <summary>Keeps the places that have a usable shape or address.</summary>
    public static ConveyedLocation Of(IEnumerable<Place> places) => new(
        [
            .. places.Select(place => HasNoFix(place) ? place with { Shape = null, Doubt = null } : place)
                .Where(place => place.Shape is not null || place.Civic is not null),
        ],
        [],
        null);

    /// <summary>
    /// Adds a location by value, after any that the request has (RFC 6442 §4.1), beside whatever body is there.
    /// </summary>
    public static void Attach(SipRequest request, Place place, string entity, string domain) =>
        request.Attach(Refer(request, place, entity, domain));

    /// <summary>
    /// The same, but with <paramref name="inFront"/> it becomes the first Geolocation value, which is the one used for routing.
    /// </summary>
    public static void Attach(SipRequest request, Place place, string entity, string domain, bool inFront)
    {
        var earlier = inFront ? request.Headers.Where(field => field.Is("Geolocation")).ToList() : [];
        if (inFront)
        {
            request.Headers.Remove("Geolocation");
        }

        Attach(request, place, entity, domain);
        request.Headers.AddRange(earlier);
    }

    /// <summary>Adds the headers that name a location, and returns the body part for the sender to include.</summary>
    public static BodyPart Refer(SipRequest request, Place place, string entity, string domain)
    {
        var id = $"{Tokens.New()}@{domain}";
        request.Headers.Add("Geolocation", $"<cid:{id}>");
        if (!request.Headers.Has("Geolocation-Routing"))
        {
            request.Headers.Add("Geolocation-Routing", "yes");
        }

        // RFC 5621 §8: without this, a receiver that cannot read the part must refuse the whole call.
        var part = new BodyPart(PidfLo.MediaType, PidfLo.Write(entity, place), id);
        part.Headers.Add("Content-Disposition", "by-reference;handling=optional");
        return part;
    }

    private static bool HasNoFix(Place place) => place.Shape?.Center is { Latitude: 0, Longitude: 0 };

    private static string? FaultIn(PidfLoReading document) => document switch
    {
        { Fault: { } fault } => fault,
        { IsCutOff: true } => "the document is cut off",
        _ => document.Places.Any(HasNoFix) ? "the position is 0, 0, which a device sends when it has no fix" : null,
    };
}
