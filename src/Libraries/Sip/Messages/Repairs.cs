using System.Text.RegularExpressions;

namespace Ng911.Sip;

/// <summary>
/// Makes a trusted peer's malformed message usable, so long as it can be answered: it needs a Via, a Call-ID and a CSeq. The parser
/// has already left out any line that is no header, and taken as much of the body as came.
/// </summary>
internal static partial class Repairs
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

    // What was written becomes the display name, where a call-taker can read it. The tag is kept, since it names the dialog.
    private static void RepairAddress(HeaderList headers, string name, AbsoluteUri standIn)
    {
        var written = headers[name] ?? "";
        if (NameAddress.Read(written) is null)
        {
            var tag = Tag().Match(written);
            var address = new NameAddress(standIn, tag.Success ? written[..tag.Index].Trim() : written);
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
