using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>Those outside the PSAP whom the operator allows to be told who a caller is, and where.</summary>
internal sealed class Agencies(IReadOnlyList<AbsoluteUri> listed, NumberingPlan numbering)
{
    /// <param name="others">Targets that other settings list: the neighbours, and some speed dials.</param>
    public static Agencies Read(Settings settings, IEnumerable<string> others, NumberingPlan numbering)
    {
        var form = ValueForms.Of(
            text => AddressOf(text, numbering),
            "a SIP address such as \"sip:dispatch@fire.example.org\", "
            + "a whole host such as \"sip:fire.example.org\", or a number");
        var listed = settings.List("Agencies", form).Concat(others.Select(target => AddressOf(target, numbering)));
        return new Agencies([.. listed.OfType<AbsoluteUri>()], numbering);
    }

    /// <summary>
    /// An agency on the emergency network has a SIP address. A telephone number, in whatever form, may be anyone's.
    /// </summary>
    public static bool IsLikelyOne(string target, NumberingPlan numbering) =>
        AddressOf(target, numbering) is SipUri address && numbering.NumberOf(address) is null;

    /// <summary>Whether the target is an address or a number that is not listed. A colleague's name is neither.</summary>
    public bool LeavesOut(string target) => AddressOf(target, numbering) switch
    {
        SipUri address => !Lists(address),
        TelUri telephone => !ListsNumber(telephone.Number),
        _ => false,
    };

    public bool Lists(SipUri target) => listed.OfType<SipUri>().Any(agency => Covers(agency, target));

    public bool ListsNumber(string number) => listed.OfType<TelUri>().Any(agency => agency.Number == numbering.ToE164(number));

    private static AbsoluteUri? AddressOf(string? text, NumberingPlan numbering) =>
        text is null ? null
        : (SipUri.Read(text) ?? (text.Contains('@') ? SipUri.Read($"sip:{text}") : null)) is { } address ? address
        : numbering.ToE164(text.Replace("tel:", "")) is { } number ? AbsoluteUri.Parse($"tel:{number}")
        : null;

    private static bool Covers(SipUri agency, SipUri target) =>
        agency.Host.Equals(target.Host, StringComparison.OrdinalIgnoreCase)
        && (agency.User is null || agency.User == target.User)
        && (agency is { User: null, Port: null } || (agency.Port ?? 5060) == (target.Port ?? 5060));
}
