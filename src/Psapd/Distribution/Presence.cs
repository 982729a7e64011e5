using System.Xml;
using System.Xml.Linq;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Interactions;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd.Distribution;

/// <summary>Lets a phone set its owner available or away by PUBLISH (RFC 3903), with a PIDF or RPID body.</summary>
internal sealed class Presence(EventLoop loop, Phones phones, AccountStore accounts, Roster roster, Switchboard switchboard)
{
    private const int LongestSeconds = 3600;
    private static readonly string[] AwayActivities =
        ["away", "busy", "meal", "lunch", "meeting", "sleeping", "vacation", "appointment"];

    private readonly Dictionary<string, (string Tag, TimeSpan Expires, bool IsAway)> _publications = [];
    private readonly HashSet<string> _toldToStartOver = [];

    public async Task HandleAsync(ServerTransaction publish)
    {
        var request = publish.Request;
        if (await phones.Authenticator.AuthenticateAsync(publish) is not { } user || accounts.LastKnown(user) is not { } account)
        {
            return;
        }

        var isAway = request.Parts() is [var body, ..] ? ReadIsAway(body) : null;
        var match = request.Headers["SIP-If-Match"];
        if (!Parameters.After(request.Headers["Event"] ?? "").Value.Equals("presence", StringComparison.OrdinalIgnoreCase))
        {
            publish.Respond(publish.CreateResponse(489).With("Allow-Events", "presence"));
        }
        else if ((request.To.Uri as SipUri)?.User != user)
        {
            publish.Respond(403, "A user may publish only their own status");
        }
        else if (match is not null
            && !(_publications.TryGetValue(user, out var last) && last.Tag == match && last.Expires > loop.Elapsed))
        {
            _toldToStartOver.Add(user);
            publish.Respond(412);
        }
        else if (isAway is null && (match is null || !request.Body.IsEmpty))
        {
            publish.Respond(400, "The body is not a presence document with a basic status");
        }
        else
        {
            Accept(publish, roster.Of(account), isAway);
        }
    }

    private static bool? ReadIsAway(BodyPart body)
    {
        try
        {
            using var reader = XmlReader.Create(new StringReader(body.ReadText().Trim()));
            var elements = XDocument.Load(reader).Descendants().ToLookup(element => element.Name.LocalName);
            var basic = elements["basic"].Select(element => element.Value.Trim().ToLowerInvariant()).ToList();
            return basic.Count == 0
                ? null
                : !basic.Contains("open")
                    || elements["activities"].Elements().Any(activity => AwayActivities.Contains(activity.Name.LocalName));
        }
        catch (XmlException)
        {
            return null;
        }
    }

    // The status outlives its publication: nobody who stepped away should start getting calls because a timer ran out.
    private void Accept(ServerTransaction publish, CallTaker callTaker, bool? isAway)
    {
        var seconds = Math.Min(publish.Request.Headers.Number("Expires") ?? LongestSeconds, LongestSeconds);
        var (tag, wasAway) = (Tokens.New(), _publications.GetValueOrDefault(callTaker.Name).IsAway);
        _publications[callTaker.Name] = (tag, loop.Elapsed + TimeSpan.FromSeconds(seconds), seconds > 0 && (isAway ?? wasAway));

        // Saying "available" anew ends the conversations that the phone has been shown. A routine renewal must not, even
        // when we had forgotten the publication and made the phone start over.
        var isRenewal = _toldToStartOver.Remove(callTaker.Name) || publish.Request.Headers.Has("SIP-If-Match");
        if (isAway == false && (wasAway || !isRenewal))
        {
            foreach (var conversation in switchboard.ConversationsOf(callTaker.Name).Where(text => text.IsRelayedWhole).ToList())
            {
                switchboard.Send(conversation, new Release(new Actor(callTaker.Name)));
            }
        }

        // Withdrawing it is another matter: that is how some phones turn "do not disturb" off.
        isAway ??= seconds == 0 && wasAway ? false : null;
        publish.Respond(publish.CreateResponse(200).With("SIP-ETag", tag).With("Expires", $"{seconds}"));
        if (isAway is { } away)
        {
            roster.SetAway(callTaker, away);
        }
    }
}
