using System.Text;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// What a page-mode MESSAGE (RFC 3428) says, and the headers by which our services keep it from being lost or repeated.
/// </summary>
public static class TextMessage
{
    /// <summary>
    /// Names a text. It stays the same when the text is sent again in a new request, so a receiver can drop the copy.
    /// </summary>
    public const string IdHeader = "Ng911-Message-Id";

    /// <summary>
    /// On a MESSAGE to the PSAP that has no text: the id of a reply that the texter's network could not deliver.
    /// </summary>
    public const string UndeliveredHeader = "Ng911-Undelivered";

    private const string Cpim = "message/cpim";

    /// <summary>Null if it holds none, as with a location alone or a typing indicator.</summary>
    public static string? TextOf(SipMessage message) => TextIn(message.Parts());

    /// <summary>The text of plain parts, and of those wrapped in CPIM (RFC 3862); failing those, HTML as it is.</summary>
    public static string? TextIn(IEnumerable<BodyPart> parts)
    {
        var byType = parts.SelectMany(Unwrap).ToLookup(part => part.MediaType is "" ? "text/plain" : part.MediaType);
        var texts = byType[byType.Contains("text/plain") ? "text/plain" : "text/html"].Select(part => part.ReadText()).ToList();
        return texts.Count == 0 ? null : string.Join('\n', texts);
    }

    /// <summary>What a CPIM part carries; any other part is itself.</summary>
    public static IReadOnlyList<BodyPart> Unwrap(BodyPart part)
    {
        if (part.MediaType != Cpim)
        {
            return [part];
        }

        // Some senders leave out the empty line between CPIM's own headers and those of its content.
        var envelope = BodyPart.Read(part.Decode());
        return (envelope.Headers.Has("Content-Type") ? envelope : BodyPart.Read(envelope.Content)).Leaves();
    }

    public static BodyPart BodyOf(string text) => new("text/plain;charset=utf-8", Encoding.UTF8.GetBytes(text));
}
