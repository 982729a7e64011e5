using System.Text.RegularExpressions;

namespace Ng911.Sip;

/// <summary>
/// Repairs a trusted peer's malformed message, if it has the Via, Call-ID and CSeq that a response needs. The parser has already
/// dropped any line that is not a header, and taken as much of the body as arrived.
/// </summary>
internal static partial class MessageRepair
{
    private static readonly AbsoluteUri Anonymous = AbsoluteUri.Parse("sip:anonymous@anonymous.invalid");

    public static bool TryRepair(SipParseResult parsed)
    {
        if (parsed is not { IsCutShort: false, FaultStatus: 400, Message: { TopVia: not null, CSeq.Method: not "" } message }
            || message.CallId.Length == 0 || (message is SipRequest request && request.CSeq.Method != request.Method))
        {
            return false;
        }

        RepairAddress(message.Headers, "From", Anonymous);
        RepairAddress(message.Headers, "To", (message as SipRequest)?.Uri ?? Anonymous);
        message.Headers.Set("Content-Length", Syntax.Digits(message.Body.Length));
        return SipParser.CheckHeaders(message) is null;
    }

    // The unparsable text becomes the display name, where a call-taker can read it. The tag is kept, since it identifies the
    // dialog.
    private static void RepairAddress(HeaderList headers, string name, AbsoluteUri placeholder)
    {
        var written = headers[name] ?? "";
        if (NameAddress.Read(written) is null)
        {
            var tag = Tag().Match(written);
            var address = new NameAddress(placeholder, tag.Success ? written[..tag.Index].Trim() : written);
            headers.Set(name, (tag.Success ? address.WithTag(tag.Groups[1].Value) : address).ToString());
        }
        else if (headers.Named(name).Count() > 1)
        {
            headers.Set(name, written);
        }
    }

    [GeneratedRegex(@";\s*tag\s*=\s*([^;\s<>""]+)", RegexOptions.IgnoreCase)]
    private static partial Regex Tag();
}
