using System.Text.RegularExpressions;
using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>One way to name a caller, with a key that is the same however the name is spelt.</summary>
/// <param name="Number">In E.164, when the address is a telephone number.</param>
public sealed partial record CallerAddress(AbsoluteUri Uri, string? Number)
{
    private static readonly HashSet<string> Placeholders = new(
        [
            "anonymous", "unknown", "unavailable", "unidentified", "restricted", "private", "withheld", "blocked",
            "nocallerid", "nobody", "null", "none", "asterisk",
        ],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>The number, or else user and host.</summary>
    public string Key => Number ?? (Uri is SipUri sip ? $"{sip.User}@{sip.Host.ToLowerInvariant()}" : Uri.ToString());

    /// <summary>The extension behind the number (RFC 3966 §5.3).</summary>
    internal string? Extension => Uri switch
    {
        TelUri tel => tel.Parameters["ext"],
        SipUri { User: { } user } => Parameters.After(user).Parameters["ext"],
        _ => null,
    };

    /// <summary>
    /// Null for an address that many callers share, such as <c>anonymous@anonymous.invalid</c> or a row of zeros.
    /// </summary>
    public static CallerAddress? Of(AbsoluteUri uri, NumberingPlan numbering)
    {
        var name = uri switch
        {
            SipUri sip when !sip.Host.Equals("anonymous.invalid", StringComparison.OrdinalIgnoreCase) => sip.User?.Split(';')[0],
            TelUri tel => tel.Number,
            _ => null,
        };
        var number = numbering.NumberOf(uri);
        return name is null || IsShared(name) || (uri is TelUri && number is null)
            ? null
            : new CallerAddress(uri, number);
    }

    private static bool IsShared(string name) =>
        string.Concat(name.Where(char.IsLetterOrDigit)) is var bare && (Placeholders.Contains(bare) || Filler().IsMatch(bare));

    // Switches send these when they have no number: zeros, 911 padded with zeros, "anonymous" spelt on a keypad, or one digit
    // throughout. An extension such as 100 or 1111 is someone's own.
    [GeneratedRegex(@"^(?:0*|911|1?(?:9110{4,}|266696687|([0-9])\1{6,}))$")]
    private static partial Regex Filler();
}
