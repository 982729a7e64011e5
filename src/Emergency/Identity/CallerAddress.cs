using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>One way to name a caller, with a key that is the same however the name is spelt.</summary>
/// <param name="Number">In E.164, when the address is a telephone number.</param>
public sealed record CallerAddress(AbsoluteUri Uri, string? Number)
{
    private static readonly HashSet<string> Placeholders = new(
        ["anonymous", "unknown", "unavailable", "restricted", "private", "withheld", "blocked", "nobody", "null", "none", "asterisk"],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>The number, or else user and host.</summary>
    public string Key => Number ?? (Uri is SipUri sip ? $"{sip.User}@{sip.Host.ToLowerInvariant()}" : Uri.ToString());

    /// <summary>Null for an address that many callers share, such as <c>anonymous@anonymous.invalid</c> or a row of zeros.</summary>
    public static CallerAddress? Of(AbsoluteUri uri, NumberingPlan numbering)
    {
        var name = uri switch
        {
            SipUri sip when !sip.Host.Equals("anonymous.invalid", StringComparison.OrdinalIgnoreCase) => sip.User?.Split(';')[0],
            TelUri tel => tel.Number,
            _ => null,
        };
        var number = numbering.NumberOf(uri);
        return name is null || Placeholders.Contains(name) || IsFiller(name) || (uri is TelUri && number is null)
            ? null
            : new CallerAddress(uri, number);
    }

    // Switches send these when they have no number: all zeros, all nines, or "anonymous" spelt on a keypad.
    private static bool IsFiller(string name) =>
        !name.Any(char.IsLetter) && string.Concat(name.Where(char.IsAsciiDigit)).TrimStart('1') is var digits
        && (digits == "266696687" || (digits.Distinct().Count() <= 1 && digits is ['0', ..] or ['9', _, _, _, _, _, _, ..]));
}
