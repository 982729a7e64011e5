using System.Text;

namespace Ng911.Sip;

/// <summary>
/// The result of parsing. With a <see cref="Fault"/>, the message (if any) can be used only to address an error response.
/// </summary>
public readonly record struct SipParseResult(SipMessage? Message, string? Fault = null, int FaultStatus = 400)
{
    /// <summary>Only the start line and headers could be read from the stream.</summary>
    internal bool IsCutShort { get; init; }
}

/// <summary>
/// Parses one whole message (RFC 3261 §7). It checks only the headers that every element needs, and never throws.
/// </summary>
public static class SipParser
{
    private static readonly string[] SingleHeaders = ["From", "To", "Call-ID", "CSeq", "Content-Length"];
    private static readonly AbsoluteUri Unreadable = AbsoluteUri.Parse("sip:unreadable.invalid");

    /// <summary>The message keeps referring to <paramref name="bytes"/>, which must not change.</summary>
    public static SipParseResult Parse(ReadOnlyMemory<byte> bytes)
    {
        bytes = bytes.TrimStart("\r\n"u8);
        var lineEnd = bytes.Span.IndexOf((byte)'\n');
        if (lineEnd < 0)
        {
            return new(null, "No start line");
        }

        var startLine = Encoding.UTF8.GetString(bytes.Span[..lineEnd]).Trim();
        var headers = new HeaderList();
        var rest = HeaderBlock.Read(bytes[(lineEnd + 1)..], headers, out var lineFault);
        var result = startLine.StartsWith("SIP/", StringComparison.OrdinalIgnoreCase)
            ? ReadStatusLine(startLine, headers)
            : ReadRequestLine(startLine, headers);
        if (result.Message is not { } message)
        {
            return result;
        }

        var bodyFault = TakeBody(message, rest);
        return result with { Fault = result.Fault ?? lineFault ?? CheckHeaders(message) ?? bodyFault };
    }

    private static SipParseResult ReadStatusLine(string line, HeaderList headers) =>
        line.Split(' ', 3, StringSplitOptions.RemoveEmptyEntries) is [var version, { Length: 3 } digits, .. var reason]
        && IsVersionTwo(version) && Syntax.TryNumber(digits, out var status) && status is >= 100 and < 700
            ? new(new SipResponse(status, reason.FirstOrDefault() ?? "", headers))
            : new(null, "Unreadable status line");

    private static SipParseResult ReadRequestLine(string line, HeaderList headers)
    {
        var words = line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        var uri = words.Length == 3 ? AbsoluteUri.Read(words[1]) : null;
        var request = new SipRequest(words.FirstOrDefault() ?? "", uri ?? Unreadable, headers);
        if (words is not [var method, _, var version] || !Syntax.IsToken(method)
            || !version.StartsWith("SIP/", StringComparison.OrdinalIgnoreCase))
        {
            return new(request, "Unreadable request line");
        }

        return !IsVersionTwo(version)
            ? new(request, ReasonPhrases.Of(505), 505)
            : new(request, uri is null ? "Unreadable Request-URI" : null);
    }

    private static bool IsVersionTwo(string version) => version.Equals("SIP/2.0", StringComparison.OrdinalIgnoreCase);

    internal static string? CheckHeaders(SipMessage message)
    {
        var headers = message.Headers;
        string Bad(string name) => headers.Has(name) ? $"Unreadable {name} header" : $"Missing {name} header";
        return message switch
        {
            { TopVia: null } => Bad("Via"),
            { ReadableFrom: null } => Bad("From"),
            { ReadableTo: null } => Bad("To"),
            { CallId: "" } => Bad("Call-ID"),
            { CSeq.Method: "" } => Bad("CSeq"),
            SipRequest request when request.CSeq.Method != request.Method => "CSeq names another method",
            _ => Array.Find(SingleHeaders, name => Conflicts(headers, name)) is { } repeated
                ? $"Conflicting {repeated} headers"
                : null,
        };
    }

    private static bool Conflicts(HeaderList headers, string name)
    {
        var first = headers[name];
        for (var index = 0; index < headers.Count; index++)
        {
            if (headers[index].Name == name && headers[index].Value != first)
            {
                return true;
            }
        }

        return false;
    }

    // RFC 3261 §18.3: bytes beyond Content-Length are dropped, and too few are an error.
    private static string? TakeBody(SipMessage message, ReadOnlyMemory<byte> rest)
    {
        var length = rest.Length;
        if (message.Headers["Content-Length"] is { } declared && !Syntax.TryNumber(declared, out length))
        {
            message.Body = rest;
            return "Unreadable Content-Length header";
        }

        message.Body = rest[..Math.Min(length, rest.Length)];
        return length > rest.Length ? "Body is shorter than Content-Length" : null;
    }
}
