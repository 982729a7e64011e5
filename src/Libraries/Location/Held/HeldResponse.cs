using Ng911.Location.Pidf;
using Ng911.Location.Xml;

namespace Ng911.Location.Held;

/// <summary>Writes a location server's answers (RFC 5985 §5.2, §5.3).</summary>
internal static class HeldResponse
{
    public static byte[] Error(string code, string message) => XmlOutput.Document(xml =>
    {
        xml.WriteStartElement("error", Namespaces.Held);
        xml.WriteAttributeString("code", code);
        xml.WriteStartElement("message", Namespaces.Held);
        xml.WriteLanguage("en");
        xml.WriteString(message);
        xml.WriteEndElement();
        xml.WriteEndElement();
    });

    /// <summary>
    /// A response with the requested forms of a place, in that order. If none of them is available and the request is not exact,
    /// it has the other forms.
    /// </summary>
    /// <param name="reference">Null in answer to a dereference, which may not give another (RFC 6753 §3.1).</param>
    public static byte[] For(HeldRequest request, Place place, string entity, Func<(Uri Uri, DateTimeOffset Expires)>? reference)
    {
        string[] available =
        [
            .. place.Shape is null ? [] : new[] { HeldRequest.Geodetic },
            .. place.Civic is null ? [] : new[] { HeldRequest.Civic },
            .. reference is null ? [] : new[] { HeldRequest.Reference },
        ];
        if (request.IsExact && request.Types.Except(available).Any())
        {
            return Error("cannotProvideLiType", $"The location can be given as: {string.Join(' ', available)}.");
        }

        // §6.2: a client that wanted a value in one form is better served by the other than by a reference alone.
        var wanted = request.Types.Intersect(available).ToArray();
        var isEnough = wanted.Any(type => type != HeldRequest.Reference)
            || (wanted.Length > 0 && wanted.Length == request.Types.Count);
        var types = isEnough ? wanted : available;
        Place[] places =
        [
            .. types.Where(type => type != HeldRequest.Reference)
                .Select(type => type == HeldRequest.Civic ? place with { Shape = null } : place with { Civic = null }),
        ];
        return XmlOutput.Document(xml =>
        {
            xml.WriteStartElement("locationResponse", Namespaces.Held);
            if (types.Contains(HeldRequest.Reference) && reference!() is var (uri, expires))
            {
                xml.WriteStartElement("locationUriSet", Namespaces.Held);
                xml.WriteAttributeString("expires", XmlOutput.Time(expires));
                xml.WriteElementString("locationURI", Namespaces.Held, uri.AbsoluteUri);
                xml.WriteEndElement();
            }

            if (places.Length > 0)
            {
                xml.WritePresence(XmlOutput.AnyUri(entity, "pres"), places);
            }

            xml.WriteEndElement();
        });
    }
}
