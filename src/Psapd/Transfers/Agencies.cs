using Ng911.Emergency;
using Ng911.Platform.Configuration;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>The <c>Agencies</c> setting with the neighbours: those outside the PSAP who may be told who a caller is, and where.</summary>
internal sealed class Agencies(IReadOnlyList<AbsoluteUri> listed, NumberingPlan numbering)
{
    public static Agencies Read(Settings settings, IEnumerable<Destination> neighbours, NumberingPlan? numbering)
    {
        var plan = numbering ?? NumberingPlan.UnitedStates;
        var form = ValueForms.Of(
            text => SipUri.Read(text) ?? (plan.ToE164(text) is { } number ? AbsoluteUri.Parse($"tel:{number}") : null),
            "a SIP address such as \"sip:dispatch@fire.example.org\", a whole host such as \"sip:fire.example.org\", or a number");
        return new Agencies([.. settings.List("Agencies", form), .. neighbours.Select(neighbour => neighbour.Uri)], plan);
    }

    public bool Lists(SipUri target) => listed.OfType<SipUri>().Any(agency => Covers(agency, target));

    public bool ListsNumber(string number) => listed.OfType<TelUri>().Any(agency => agency.Number == numbering.ToE164(number));

    private static bool Covers(SipUri agency, SipUri target) =>
        agency.Host.Equals(target.Host, StringComparison.OrdinalIgnoreCase)
        && (agency.User is null || agency.User == target.User)
        && (agency is { User: null, Port: null } || (agency.Port ?? 5060) == (target.Port ?? 5060));
}
