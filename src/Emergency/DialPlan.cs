using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Tells an emergency request from any other, by what was dialled.</summary>
public sealed class DialPlan(IEnumerable<string> emergencyNumbers, NumberingPlan numbering)
{
    // Carriers that write every number in E.164 send 911 as +1911, 1911 or +911.
    private readonly HashSet<string> _numbers = new(
        from number in emergencyNumbers.Select(Bare)
        from prefix in new[] { "", "+", $"{numbering.CountryCode}", $"+{numbering.CountryCode}" }
        select prefix + number,
        StringComparer.OrdinalIgnoreCase);

    public static IReadOnlyList<string> UsualNumbers { get; } = ["911", "112", "sos"];

    /// <summary>The service that the Request-URI or else the To header asks for; null if neither is an emergency.</summary>
    public ServiceUrn? ServiceOf(SipRequest request) => ServiceOf(request.Uri) ?? ServiceOf(request.To.Uri);

    private static string Bare(string number) => string.Concat(number.Where(letter => letter is not ('-' or '.' or '(' or ')' or ' ')));

    private ServiceUrn? ServiceOf(AbsoluteUri uri) => uri switch
    {
        SipUri { User: { } user } => _numbers.Contains(Bare(user.Split(';')[0])) ? ServiceUrn.Sos : null,
        TelUri tel => _numbers.Contains(Bare(tel.Number)) ? ServiceUrn.Sos : null,
        _ => ServiceUrn.Read(uri.ToString()),
    };
}
