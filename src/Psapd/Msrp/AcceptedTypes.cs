using System.Net;
using System.Text;
using Ng911.Sip;

namespace Ng911.Psapd.Msrp;

/// <summary>The media types that a peer takes (RFC 4975 §8.6), and so the form of our texts to it.</summary>
internal sealed class AcceptedTypes(MediaDescription offer)
{
    private const string Cpim = "message/cpim";

    // RFC 3862 wants a sender and a recipient; the SIP dialog says who they are.
    private const string Envelope = "From: <im:psap@anonymous.invalid>\r\nTo: <im:texter@anonymous.invalid>\r\n\r\n";

    private static readonly string[] TextTypes = ["text/plain", "text/html"];

    private readonly List<string> _bare = ListIn(offer, "accept-types");
    private readonly List<string> _wrapped = ListIn(offer, "accept-wrapped-types");

    /// <summary>Null if the peer takes no kind of text.</summary>
    public (string Type, byte[] Content)? Compose(string text)
    {
        // A peer that names no type at all, or only the wrapper, can mean nothing but plain text.
        var isUnstated = _wrapped.Count == 0 && _bare.TrueForAll(type => type == Cpim);
        var type = isUnstated ? TextTypes[0] : Array.Find(TextTypes, kind => Covers(_bare, kind) || MayWrap(kind));
        if (type is null)
        {
            return null;
        }

        var (label, body) = ($"{type};charset=utf-8", type == TextTypes[0] ? text : HtmlOf(text));
        return ShouldWrap(type)
            ? (Cpim, Encoding.UTF8.GetBytes($"{Envelope}Content-Type: {label}\r\n\r\n{body}"))
            : (label, Encoding.UTF8.GetBytes(body));
    }

    // Parameters do not count in matching. Some peers put commas between the entries.
    private static List<string> ListIn(MediaDescription offer, string attribute) =>
    [
        .. offer.Values(attribute).SelectMany(list => list.Split([' ', '\t', ','], StringSplitOptions.RemoveEmptyEntries))
            .Select(entry => entry.Split(';')[0].ToLowerInvariant()),
    ];

    private static bool Covers(List<string> entries, string type) =>
        entries.Exists(entry => entry is "*" or "*/*" || entry == type || entry == $"{type.Split('/')[0]}/*");

    private static string HtmlOf(string text) => WebUtility.HtmlEncode(text).ReplaceLineEndings("<br>");

    private bool MayWrap(string type) => Covers(_bare, Cpim) && Covers(_wrapped, type);

    // §13: a gateway lists CPIM first. §8.6: a type that is named is preferred to one that a wildcard allows.
    private bool ShouldWrap(string type) => _bare is [Cpim, ..]
        || (!_bare.Contains(type) && Covers(_bare, Cpim)
            && (_bare.Contains(Cpim) || _wrapped.Contains(type) || !Covers(_bare, type)));
}
