using System.Text;
using System.Xml.Linq;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Legs;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>Tells subscribers who is in a call (RFC 4575). Every notification holds the full state.</summary>
internal sealed class ConferenceEvents(UserAgent agent)
{
    // RFC 4575 §5.6.
    private const string AnonymousAddress = "sip:anonymous@anonymous.invalid";

    private static readonly XNamespace Info = "urn:ietf:params:xml:ns:conference-info";

    public void Subscribe(Call call, ServerTransaction subscribe, bool showsCaller)
    {
        if (Parameters.After(subscribe.Request.Headers["Event"] ?? "").Value != "conference")
        {
            subscribe.Respond(subscribe.CreateResponse(489).With("Allow-Events", "conference"));
            return;
        }

        var (version, told) = (0, "");
        var subscription = agent.Accept(subscribe, Describe, call.Id);
        call.Changed += Changed;

        BodyPart Describe()
        {
            var users = Users(call, showsCaller);
            told = users.ToString();
            var document = new XElement(
                Info + "conference-info",
                new XAttribute("entity", subscribe.Local.ToUri(call.Id)),
                new XAttribute("state", "full"),
                new XAttribute("version", ++version),
                new XElement(Info + "conference-state", new XElement(Info + "user-count", users.Elements().Count())),
                users);
            var xml = $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{document}";
            return new BodyPart("application/conference-info+xml", Encoding.UTF8.GetBytes(xml));
        }

        void Changed()
        {
            if (call.IsEnded || subscription.IsEnded)
            {
                call.Changed -= Changed;
                subscription.End();
            }
            else if (Users(call, showsCaller).ToString() != told)
            {
                subscription.Notify();
            }
        }
    }

    private static XElement Users(Call call, bool showsCaller) => new(
        Info + "users",
        from leg in call.Legs
        where !call.IsEnded && !leg.IsCovert
        let isAnonymous = leg.Role == LegRole.Caller && !showsCaller
        let address = isAnonymous ? AnonymousAddress : XmlText(leg.Address.ToString())
        select new XElement(
            Info + "user",
            new XAttribute("entity", address),
            new XElement(Info + "display-text", isAnonymous ? "Caller" : XmlText(leg.Name)),
            new XElement(Info + "roles", new XElement(Info + "entry", Words.Of(leg.Role))),
            new XElement(
                Info + "endpoint",
                new XAttribute("entity", address),
                new XElement(Info + "status", StatusOf(leg)),
                new XElement(Info + "joining-method", leg is IncomingLeg ? "dialed-in" : "dialed-out"),
                leg.Media.Select((kind, index) =>
                    new XElement(Info + "media", new XAttribute("id", index + 1), new XElement(Info + "type", kind))))));

    private static string StatusOf(Leg leg) => leg switch
    {
        { IsConnected: false } => leg is IncomingLeg ? "dialing-in" : leg.Progress.Status == 180 ? "alerting" : "dialing-out",
        { IsHolding: true } or { Role: LegRole.Caller, Call.IsHeld: true } => "on-hold",
        { IsMuted: true } => "muted-via-focus",
        _ => "connected",
    };

    private static string XmlText(string text) => string.Concat(text.Where(letter => letter is >= ' ' and < '\uFFFE'));
}
