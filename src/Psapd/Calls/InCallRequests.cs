using System.Text.RegularExpressions;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Transfers;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>
/// What a party's requests inside their dialog mean for the call. Those left unanswered here fall to the session.
/// </summary>
internal sealed partial class InCallRequests(PsapOptions options, Referrals referrals, ConferenceEvents conferenceEvents)
{
    /// <returns>Whether the request is dealt with.</returns>
    public bool Handle(SipLeg leg, ServerTransaction transaction)
    {
        var (call, request) = (leg.Call, transaction.Request);

        // Another PSAP passes the caller's moves on to us in the same way that a caller sends them.
        if (leg.Role == LegRole.Caller && !request.Body.IsEmpty)
        {
            call.Exchange.CallData.ReadUpdate(call, request);
        }

        switch (request.Method)
        {
            case "BYE":
                HandleBye(leg, transaction);
                break;
            case "REFER":
                referrals.Handle(leg, transaction);
                return true;
            case "SUBSCRIBE" when leg.Role != LegRole.Caller:
                conferenceEvents.Subscribe(call, transaction, showsCaller: !leg.IsOutsider);
                break;
            case "INFO":
                transaction.Respond(200);
                if (leg.Role == LegRole.Caller && DigitIn(request) is { } digit)
                {
                    call.Press(digit);
                }
                else if (leg.Role == LegRole.Caller && Texts.Contents.WordsInCall(request) is { } words)
                {
                    call.Note("text", leg.Name, words);
                }

                break;
            case "MESSAGE":
                transaction.Respond(200);
                if (Texts.Contents.WordsInCall(request) is { } text)
                {
                    leg.SendsMessages = true;
                    call.Say(leg.Name, text, leg);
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

    private void HandleBye(SipLeg leg, ServerTransaction bye)
    {
        leg.WasCutOff = ReleaseCauses.NameAFault(bye.Request);

        // A caller who is not yet attended, or whose line has failed, cannot be held to the call.
        if (options.CallerHangup == CallerHangup.Refuse
            && leg is IncomingLeg { Role: LegRole.Caller, WasCutOff: false }
            && leg.Call.IsAttended)
        {
            bye.Respond(403, "Only the call-taker can end an emergency call");
            leg.Call.Note("hang-up-refused", leg.Name);
        }
    }
}
