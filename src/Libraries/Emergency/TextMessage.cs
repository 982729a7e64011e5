using System.Net;
using System.Text;
using System.Text.RegularExpressions;
using Ng911.Location;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// The content of a page-mode MESSAGE (RFC 3428), and the headers that our services use to keep it from being lost or duplicated.
/// </summary>
public static partial class TextMessage
{
    /// <summary>
    /// Names a text. It stays the same when the text is sent again in a new request, so a receiver can drop the copy.
    /// </summary>
    public const string IdHeader = "Ng911-Message-Id";

    /// <summary>
    /// On a MESSAGE to the PSAP that has no text: the id of a reply that the texter's network could not deliver.
    /// </summary>
    public const string UndeliveredHeader = "Ng911-Undelivered";

    /// <summary>Beside <see cref="UndeliveredHeader"/>: why, in words for the call-taker.</summary>
    public const string FaultHeader = "Ng911-Undelivered-Reason";

    /// <summary>Stands for a text with nothing in it. Someone who cannot speak may manage no more than to press Send.</summary>
    public const string Empty = "[empty message]";

    private const string Cpim = "message/cpim";
    private const int LongestEnclosure = 8000;

    /// <summary>Null if it holds none, as with a location alone or a typing indicator.</summary>
    public static string? TextOf(SipMessage message) => TextIn(message.Parts());

    /// <summary>
    /// The text of the plain parts, including those wrapped in CPIM (RFC 3862). An HTML part is added unchanged, unless it only
    /// repeats that text.
    /// </summary>
    public static string? TextIn(IEnumerable<BodyPart> parts)
    {
        var leaves = parts.SelectMany(Unwrap).ToList();
        var texts = leaves.Where(IsPlain).Select(PartText.Of).ToList();
        if (leaves.Exists(IsHtml))
        {
            var said = texts.Count == 0 ? null : LettersOf(string.Concat(texts));
            texts.AddRange(leaves.Where(IsHtml).Select(PartText.Of).Where(html =>
                said?.Contains(LettersOf(WebUtility.HtmlDecode(Markup().Replace(html, ""))), StringComparison.Ordinal) != true));
        }

        return texts.Count == 0 ? null : string.Join('\n', texts);
    }

    /// <summary>Whether a part is anything but the text, a location, a typing indicator or a receipt.</summary>
    public static bool IsEnclosure(BodyPart part) =>
        !IsPlain(part) && !IsHtml(part) && !IsStatus(part) && part.MediaType != PidfLo.MediaType;

    /// <summary>Whether it has words, a picture or a file, and not only a location, a status or the data of a call.</summary>
    public static bool HasContent(SipMessage message) => message.Parts().SelectMany(Unwrap).Any(part =>
        IsPlain(part) || IsHtml(part)
        || (IsEnclosure(part) && !part.MediaType.StartsWith("application/emergencycalldata.", StringComparison.Ordinal)));

    /// <summary>Whether the parts say only that the sender is typing, or has had a text.</summary>
    public static bool IsStatusOnly(IEnumerable<BodyPart> parts)
    {
        var leaves = parts.SelectMany(Unwrap).Where(part => part.MediaType != PidfLo.MediaType).ToList();
        return leaves.Count > 0 && leaves.TrueForAll(IsStatus);
    }

    /// <summary>
    /// The content of each readable enclosure, and the type of each unreadable one. Null if there are no enclosures.
    /// </summary>
    public static string? DescribeEnclosures(IEnumerable<BodyPart> parts)
    {
        var lines = parts.SelectMany(Unwrap).Where(IsEnclosure).Select(Describe).ToList();
        return lines.Count == 0 ? null : string.Join('\n', lines);
    }

    /// <summary>The parts inside a CPIM part. Any other part is returned as it is.</summary>
    public static IReadOnlyList<BodyPart> Unwrap(BodyPart part)
    {
        if (part.MediaType != Cpim)
        {
            return [part];
        }

        // Some senders leave out the empty line between CPIM's own headers and those of its content.
        var envelope = BodyPart.Read(part.Decode());
        if (envelope.Headers.Has("Content-Type"))
        {
            return envelope.Leaves();
        }

        // Others leave out the content's headers, or all of them, and their words must not be taken for headers.
        var content = BodyPart.Read(envelope.Content);
        return content.Headers.Has("Content-Type")
            ? content.Leaves()
            : [new BodyPart("text/plain", envelope.Content.IsEmpty ? part.Decode() : envelope.Content.Trim("\r\n"u8))];
    }

    public static BodyPart BodyOf(string text) => new("text/plain;charset=utf-8", Encoding.UTF8.GetBytes(text));

    private static bool IsPlain(BodyPart part) => part.MediaType is "" or "text/plain";

    private static bool IsHtml(BodyPart part) => part.MediaType == "text/html";

    // RFC 3994 and RFC 5438.
    private static bool IsStatus(BodyPart part) => part.MediaType is "application/im-iscomposing+xml" or "message/imdn+xml";

    private static string Describe(BodyPart part)
    {
        if (!PartText.IsReadable(part))
        {
            return $"[attachment not carried: {part.MediaType}]";
        }

        var words = PartText.Of(part).Trim();
        return $"[{part.MediaType}] {(words.Length > LongestEnclosure ? $"{words[..LongestEnclosure]} [cut short]" : words)}";
    }

    private static string LettersOf(string text) => string.Concat(text.Where(char.IsLetterOrDigit));

    [GeneratedRegex("<(?:head|style)[ >].*?</(?:head|style)>|<[^<>]*>", RegexOptions.Singleline | RegexOptions.NonBacktracking)]
    private static partial Regex Markup();
}
