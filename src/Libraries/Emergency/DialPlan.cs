using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>Recognises an emergency request by what was dialled.</summary>
public sealed class DialPlan(IEnumerable<string> emergencyNumbers, NumberingPlan numbering)
{
    private static readonly ServiceUrn Test = ServiceUrn.Read("urn:service:test.sos")!;

    private readonly HashSet<string> _numbers = Spellings(emergencyNumbers, numbering);
    private readonly HashSet<string> _testNumbers = [];

    public static IReadOnlyList<string> UsualNumbers { get; } = ["911", "112", "sos"];

    /// <summary>
    /// The numbers that reach the test service, such as 933. A number that is also an emergency number stays one.
    /// </summary>
    public IEnumerable<string> TestNumbers
    {
        init => _testNumbers = Spellings(value, numbering);
    }

    /// <summary>The service that the Request-URI or else the To header asks for; null if neither is an emergency.</summary>
    public ServiceUrn? ServiceOf(SipRequest request) => ServiceOf(request.Uri) ?? ServiceOf(request.To.Uri);

    // Carriers that write every number in E.164 send 911 as +1911, 1911 or +911.
    private static HashSet<string> Spellings(IEnumerable<string> numbers, NumberingPlan plan) => new(
        from number in numbers.Select(Bare)
        from prefix in new[] { "", "+", $"{plan.CountryCode}", $"+{plan.CountryCode}" }
        select prefix + number,
        StringComparer.OrdinalIgnoreCase);

    // Some adapters send the # that ended the dialling.
    internal static string Bare(string number) =>
        string.Concat(number.Where(letter => letter is not ('-' or '.' or '(' or ')' or ' '))).TrimEnd('#');

    private ServiceUrn? ServiceOf(AbsoluteUri uri) => uri switch
    {
        // A phone that knows only sip URIs wraps a service URN in one, and one without a domain sends sip:911.
        SipUri sip => Dialled(sip.User ?? sip.Host) ?? ServiceUrn.Read(Uri.UnescapeDataString(sip.ToString().Split(':', 2)[1])),
        TelUri tel => Dialled(tel.Number),
        _ => ServiceUrn.Read(uri.ToString()),
    };

    private ServiceUrn? Dialled(string number)
    {
        var bare = Bare(number.Split(';')[0]);
        return _numbers.Contains(bare) ? ServiceUrn.Sos : _testNumbers.Contains(bare) ? Test : null;
    }
}
