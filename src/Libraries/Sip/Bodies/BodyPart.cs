using System.Buffers.Text;
using System.Text;

namespace Ng911.Sip;

/// <summary>A body, or one part of a multipart body, with the headers that describe it.</summary>
public sealed class BodyPart
{
    public BodyPart(string contentType, ReadOnlyMemory<byte> content, string? contentId = null)
        : this(new HeaderList { { "Content-Type", contentType } }, content)
    {
        if (contentId is not null)
        {
            Headers.Add("Content-ID", $"<{contentId}>");
        }
    }

    internal BodyPart(HeaderList headers, ReadOnlyMemory<byte> content) => (Headers, Content) = (headers, content);

    public HeaderList Headers { get; }

    /// <summary>The bytes as they travel.</summary>
    public ReadOnlyMemory<byte> Content { get; }

    /// <summary>Such as <c>application/sdp</c>: lower case, without parameters, and empty if none is given.</summary>
    public string MediaType => Parameters.After(Headers["Content-Type"] ?? "").Value.Replace(" ", "").ToLowerInvariant();

    public string? Charset => TypeParameters["charset"];

    /// <summary>Without its angle brackets.</summary>
    public string? ContentId => Headers["Content-ID"]?.Trim('<', '>', ' ');

    internal Parameters TypeParameters => Parameters.After(Headers["Content-Type"] ?? "").Parameters;

    /// <summary>Reads a MIME entity: header fields, an empty line, and the content.</summary>
    public static BodyPart Read(ReadOnlyMemory<byte> entity)
    {
        var headers = new HeaderList();
        var content = HeaderBlock.Read(entity, headers, out _);
        return new BodyPart(headers, content);
    }

    /// <summary>The content with any base64 transfer encoding undone (RFC 2045 §6.8).</summary>
    public ReadOnlyMemory<byte> Decode()
    {
        if (!"base64".Equals(Headers["Content-Transfer-Encoding"], StringComparison.OrdinalIgnoreCase))
        {
            return Content;
        }

        var decoded = new byte[Content.Length];
        Base64.DecodeFromUtf8(Content.Span, decoded, out _, out var written);
        return decoded.AsMemory(0, written);
    }

    /// <summary>The content as text: UTF-8, unless its charset says Latin-1 or UTF-16.</summary>
    public string ReadText() => (Charset?.ToUpperInvariant() switch
    {
        "ISO-8859-1" or "LATIN1" or "WINDOWS-1252" => Encoding.Latin1,
        "UTF-16LE" => Encoding.Unicode,
        "UTF-16" or "UTF-16BE" => Decode().Span is [0xFF, 0xFE, ..] ? Encoding.Unicode : Encoding.BigEndianUnicode,
        _ => Encoding.UTF8,
    }).GetString(Decode().Span).TrimStart('\uFEFF');

    /// <summary>Whether a <c>cid:</c> URL names this part (RFC 2392), escaped as it should be or not.</summary>
    public bool IsNamedBy(AbsoluteUri url) =>
        url.Scheme == "cid" && ContentId is { } id && url.ToString()[4..] is var named
        && (id.Equals(named, StringComparison.OrdinalIgnoreCase)
            || id.Equals(Uri.UnescapeDataString(named), StringComparison.OrdinalIgnoreCase));
}
