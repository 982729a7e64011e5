using System.Text.RegularExpressions;
using Ng911.Psapd.Data;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Records;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// Turns a party's requests inside their dialog into commands. Those left unanswered here fall to the session.
/// </summary>
internal sealed partial class InCallRequests(CallDataReader data, Referrals referrals, ConferenceEvents conferenceEvents)
{
    /// <returns>Whether the request is dealt with.</returns>
    public bool Handle(SipLeg leg, ServerTransaction transaction)
    {
        var (call, party, request) = (leg.Call, leg.Party, transaction.Request);

        // Another PSAP passes the caller's moves on to us in the same way that a caller sends them.
        if (party.Role == LegRole.Caller && !request.Body.IsEmpty)
        {
            data.ReadUpdate(call.Interaction, request);
        }

        switch (request.Method)
        {
            case "BYE":
                HandleBye(leg, transaction);
                break;
            case "REFER":
                referrals.Handle(leg, transaction);
                return true;
            case "SUBSCRIBE" when party.Role != LegRole.Caller:
                conferenceEvents.Subscribe(call.Interaction, transaction, showsCaller: !party.IsOutsider);
                break;
            case "INFO":
                transaction.Respond(200);
                if (party.Role == LegRole.Caller && DigitIn(request) is { } digit)
                {
                    call.Send(new ReportKey(digit));
                }
                else if (party.Role == LegRole.Caller && Contents.WordsInCall(request) is { } words)
                {
                    call.Send(new Note(LineKinds.Text, party.Name, words));
                }

                break;
            case "MESSAGE":
                transaction.Respond(200);
                if (Contents.WordsInCall(request) is { } text)
                {
                    leg.ReceiveMessage(text);
                }

                break;
            case "NOTIFY" or "SUBSCRIBE":
                transaction.Respond(request.Method == "NOTIFY" ? 481 : 403);
                break;
        }

        return transaction.IsAnswered;
    }

    // The two unregistered forms that phones use: "Signal=5" as application/dtmf-relay, and a bare "5" as application/dtmf.
    private static char? DigitIn(SipRequest info) =>
        info.Parts().FirstOrDefault(part => part.MediaType is "application/dtmf-relay" or "application/dtmf") is { } body
        && Signal().Match(body.ReadText()) is { Success: true, Groups: [_, { Value: var key }] }
            ? key switch { "10" => '*', "11" => '#', _ => char.ToUpperInvariant(key[0]) }
            : null;

    [GeneratedRegex(@"^\s*(?:Signal\s*=\s*)?(1[01]|[0-9*#A-D])\s*$", RegexOptions.IgnoreCase | RegexOptions.Multiline)]
    private static partial Regex Signal();

    private static void HandleBye(SipLeg leg, ServerTransaction bye)
    {
        if (leg.Call.Send(new ReportBye(leg.Party.Id, ReleaseCauses.NameAFault(bye.Request))).Refusal is { Status: 403 } refusal)
        {
            bye.Respond(refusal.Status, refusal.Reason);
            leg.Call.Send(new Note("hang-up-refused", leg.Party.Name));
        }
    }
}
