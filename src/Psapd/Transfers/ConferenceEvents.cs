using System.Text;
using System.Xml.Linq;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Transfers;

/// <summary>Tells subscribers who is in a call (RFC 4575). Every notification holds the full state.</summary>
internal sealed class ConferenceEvents(UserAgent agent) : ISubscriber
{
    // RFC 4575 §5.6.
    private const string AnonymousAddress = "sip:anonymous@anonymous.invalid";

    private static readonly XNamespace Info = "urn:ietf:params:xml:ns:conference-info";

    private readonly Dictionary<Interaction, Conference> _conferences = [];

    public void Subscribe(Interaction call, ServerTransaction subscribe, bool showsCaller)
    {
        if (Parameters.After(subscribe.Request.Headers["Event"] ?? "").Value != "conference")
        {
            subscribe.Respond(subscribe.CreateResponse(489).With("Allow-Events", "conference"));
            return;
        }

        _conferences.TryAdd(call, new Conference(call));
        var conference = _conferences[call];
        var watcher = new Watcher(showsCaller);
        watcher.Subscription = agent.Accept(
            subscribe, () => Describe(conference, subscribe.Local.ToUri(call.Id), watcher), call.Id);
        conference.Watchers.Add(watcher);
    }

    public void On(Interaction interaction, InteractionEvent happened)
    {
        if (!_conferences.TryGetValue(interaction, out var conference))
        {
            return;
        }

        conference.Watchers.RemoveAll(watcher => watcher.Subscription.IsEnded);
        switch (happened)
        {
            case PartyAdded added when !conference.Parties.Contains(added.Party):
                conference.Parties.Add(added.Party);
                break;
            case PartyLeft left:
                conference.Parties.Remove(left.Party);

                // When we end the call ourselves, as at a stop, the last notification must not wait behind another.
                if (interaction.IsOpen || left.Cause != SessionEndCause.Local)
                {
                    NotifyOfChanges(conference);
                }

                break;
            case Changed:
                NotifyOfChanges(conference);
                break;
            case Ended:
                conference.Watchers.ForEach(watcher => watcher.Subscription.End());
                _conferences.Remove(interaction);
                break;
        }
    }

    // An empty conference is about to end, and its last notification says so.
    private static void NotifyOfChanges(Conference conference)
    {
        foreach (var watcher in conference.Watchers)
        {
            if (conference.Parties.Count > 0 && Users(conference, watcher.ShowsCaller).ToString() != watcher.LastUsers)
            {
                watcher.Subscription.Notify();
            }
        }
    }

    private static BodyPart Describe(Conference conference, SipUri address, Watcher watcher)
    {
        var users = Users(conference, watcher.ShowsCaller);
        watcher.LastUsers = users.ToString();
        var document = new XElement(
            Info + "conference-info",
            new XAttribute("entity", address),
            new XAttribute("state", "full"),
            new XAttribute("version", ++watcher.Version),
            new XElement(Info + "conference-state", new XElement(Info + "user-count", users.Elements().Count())),
            users);
        var xml = $"<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{document}";
        return new BodyPart("application/conference-info+xml", Encoding.UTF8.GetBytes(xml));
    }

    private static XElement Users(Conference conference, bool showsCaller) => new(
        Info + "users",
        conference.Parties.Where(party => !party.IsCovert).Select(party => User(conference.Call, party, showsCaller)));

    private static XElement User(Interaction call, Party party, bool showsCaller)
    {
        var isAnonymous = party.Role == LegRole.Caller && !showsCaller;
        var address = isAnonymous ? AnonymousAddress : XmlText($"{party.Address}");
        return new XElement(
            Info + "user",
            new XAttribute("entity", address),
            new XElement(Info + "display-text", isAnonymous ? "Caller" : XmlText(party.Name)),
            new XElement(Info + "roles", new XElement(Info + "entry", Words.Of(party.Role))),
            new XElement(
                Info + "endpoint",
                new XAttribute("entity", address),
                new XElement(Info + "status", StatusOf(call, party)),
                new XElement(Info + "joining-method", party.IsInbound ? "dialed-in" : "dialed-out"),
                party.Media.Kinds.Select((kind, index) =>
                    new XElement(Info + "media", new XAttribute("id", index + 1), new XElement(Info + "type", kind)))));
    }

    private static string StatusOf(Interaction call, Party party) => party switch
    {
        { IsConnected: false } => party.IsInbound ? "dialing-in" : party.Status == 180 ? "alerting" : "dialing-out",
        { Media.IsHolding: true } => "on-hold",
        { Role: LegRole.Caller } when call.IsHeld => "on-hold",
        { IsMuted: true } => "muted-via-focus",
        _ => "connected",
    };

    private static string XmlText(string text) => string.Concat(text.Where(letter => letter is >= ' ' and < '\uFFFE'));

    private sealed class Conference(Interaction call)
    {
        public Interaction Call => call;

        /// <summary>Follows the events one by one, so that subscribers see who left first when a call ends.</summary>
        public List<Party> Parties { get; } = [.. call.Parties];

        public List<Watcher> Watchers { get; } = [];
    }

    private sealed class Watcher(bool showsCaller)
    {
        public bool ShowsCaller => showsCaller;

        public Subscription Subscription { get; set; } = null!;

        public int Version { get; set; }

        public string LastUsers { get; set; } = "";
    }
}
