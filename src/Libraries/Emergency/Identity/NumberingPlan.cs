using Ng911.Sip;
using PhoneNumbers;

namespace Ng911.Emergency;

/// <summary>Converts telephone numbers to E.164, reading a national number as one of this plan's country.</summary>
public sealed class NumberingPlan
{
    private static readonly PhoneNumberUtil Numbers = PhoneNumberUtil.GetInstance();

    private NumberingPlan(string region) => (Region, CountryCode) = (region, Numbers.GetCountryCodeForRegion(region));

    public static NumberingPlan UnitedStates { get; } = new("US");

    public string Region { get; }

    public int CountryCode { get; }

    /// <summary>Null if the text is not a two-letter country code (ISO 3166).</summary>
    public static NumberingPlan? Read(string region) =>
        Numbers.GetSupportedRegions().Contains(region.ToUpperInvariant()) ? new NumberingPlan(region.ToUpperInvariant()) : null;

    /// <summary>The number as <c>+12025550123</c>; null for a name, an extension or a number without its area code.</summary>
    public string? ToE164(string text)
    {
        if (text is ['+', '1', >= '2' and <= '9', ..] && text.Length == 12 && !text.AsSpan(1).ContainsAnyExceptInRange('0', '9'))
        {
            return text;
        }

        // The library would read letters as keypad digits, and so turn a user's name into someone's number.
        if (text.Any(char.IsLetter) || text.AsSpan().ContainsAny("#*,;~"))
        {
            return null;
        }

        if (Parse(text, Region) is { } national
            && Numbers.IsPossibleNumberWithReason(national) == PhoneNumberUtil.ValidationResult.IS_POSSIBLE)
        {
            return Numbers.Format(national, PhoneNumberFormat.E164);
        }

        // Spreadsheets and some switches drop the plus sign of a foreign number.
        return text.Length > 10 && Parse("+" + text, Region) is { } foreign && Numbers.IsValidNumber(foreign)
            ? Numbers.Format(foreign, PhoneNumberFormat.E164)
            : null;
    }

    /// <summary>The number that a tel URI, or the user part of a SIP URI, stands for.</summary>
    public string? NumberOf(AbsoluteUri uri)
    {
        var (digits, parameters) = uri switch
        {
            TelUri tel => (tel.Number, tel.Parameters),
            SipUri { User: { } user } => Parameters.After(user),
            _ => ("", Parameters.None),
        };

        // RFC 3966 §5.1.5: a local number may name the prefix that completes it.
        var completed = digits is not ['+', ..] && parameters["phone-context"] is ['+', ..] prefix
            ? ToE164(prefix + digits)
            : null;
        return completed ?? ToE164(digits);
    }

    private static PhoneNumber? Parse(string text, string region)
    {
        try
        {
            return text.Any(char.IsDigit) ? Numbers.Parse(text, region) : null;
        }
        catch (NumberParseException)
        {
            return null;
        }
    }
}
