using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Availability;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Texts;
using Ng911.Psapd.Transfers;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.Psapd;

/// <summary>Decides who may send each request that reaches the PSAP, and hands it to the part that deals with it.</summary>
internal sealed partial class SipFrontDesk(
    Switchboard switchboard,
    CallReception calls,
    TextReception texts,
    Roster roster,
    Phones phones,
    AccountStore accounts,
    Presence presence,
    OutgoingCalls outgoingCalls,
    ConferenceEvents conferenceEvents,
    PhoneTexts phoneTexts,
    TextSessions textSessions,
    Diversion diversion,
    PublishedStates states,
    Fitness fitness,
    TurnAways turnAways,
    SipStack stack,
    UserAgent agent,
    PsapOptions options,
    ILogger<SipFrontDesk> logger) : ITransactionUser
{
    public Task HandleAsync(ServerTransaction transaction)
    {
        var request = transaction.Request;
        switch (request.Method)
        {
            case "REGISTER":
                return phones.Registrar.HandleAsync(transaction);
            case "PUBLISH":
                return presence.HandleAsync(transaction);

            // Some clients repeat the To tag of our 200 in their next text, though a MESSAGE makes no dialog.
            case "MESSAGE" when ServiceUrn.Read(request.Uri.ToString()) is not null:
                break;
            case var _ when request.IsInDialog:
                agent.HandleInDialog(transaction);
                return Task.CompletedTask;
        }

        var isTrusted = options.Trunks.Any(trunk => trunk.Sent(transaction));
        if (IsFromOurPhone(transaction) && !(isTrusted && options.IsEmergency(request)))
        {
            return FromPhoneAsync(transaction);
        }

        if (isTrusted)
        {
            return FromTrunkAsync(transaction);
        }

        if (stack.MayLogAbout(transaction.Source))
        {
            LogStranger(logger, request.Method, transaction.Source);
        }

        transaction.Respond(403);
        return Task.CompletedTask;
    }

    public void HandleAck(SipRequest ack, SipEndPoint source) => agent.HandleAck(ack);

    // A transfer or a consultation was meant for this PSAP by a person, and is not passed on.
    private bool IsNewWork(SipRequest request) => options.IsEmergency(request) && !request.Headers.Has("Replaces")
        && (request.Method == "INVITE" || (request.Method == "MESSAGE" && !texts.Knows(request)));

    private bool IsFromOurPhone(ServerTransaction transaction) => phones.Registrar
        .BindingsOf((transaction.Request.From.Uri as SipUri)?.User ?? "")
        .Any(phone => phone.Source.Address.Equals(transaction.Source.Address));

    private async Task FromTrunkAsync(ServerTransaction transaction)
    {
        var request = transaction.Request;
        if (request.Method is "INVITE" or "MESSAGE")
        {
            await fitness.Assessed;
        }

        if (transaction.IsAnswered || (IsNewWork(request) && diversion.TryRedirect(transaction)))
        {
            return;
        }

        if (fitness.Fault is { } fault && request.Method is "INVITE" or "MESSAGE" or "OPTIONS")
        {
            turnAways.PassOn(transaction, fault);
        }
        else if (request.Method == "MESSAGE")
        {
            await texts.HandleAsync(transaction);
        }
        else if (TakenNotice.ReferenceIn(request) is { } callId)
        {
            turnAways.TakenElsewhere(transaction, callId);
        }
        else
        {
            Dispatch(transaction);
        }
    }

    private async Task FromPhoneAsync(ServerTransaction transaction)
    {
        var request = transaction.Request;
        if (request.Method is not ("INVITE" or "SUBSCRIBE" or "MESSAGE"))
        {
            agent.RespondByDefault(transaction);
        }
        else if (await phones.Authenticator.AuthenticateAsync(transaction) is { } user && !transaction.IsAnswered)
        {
            CallerIdentity.RemoveAssertions(request);
            if (request.Method == "MESSAGE")
            {
                phoneTexts.Reply(transaction, roster.Of(accounts.LastKnown(user)!));
            }
            else if (request.Method == "INVITE" && !request.Headers.Has("Replaces") && !options.IsEmergency(request))
            {
                await outgoingCalls.DialledAsync(transaction, roster.Of(accounts.LastKnown(user)!));
            }
            else
            {
                Dispatch(transaction, roster.Find(user));
            }
        }
    }

    private void Dispatch(ServerTransaction transaction, CallTaker? sender = null)
    {
        var request = transaction.Request;
        switch (request.Method)
        {
            case "INVITE" when request.Headers["Replaces"] is { } dialog:
                calls.Replace(transaction, dialog, sender?.Name);
                break;
            case "INVITE" when TextSessions.IsOffered(request):
                textSessions.Admit(transaction);
                break;
            case "INVITE":
                calls.Admit(transaction);
                break;
            case "SUBSCRIBE" when StatePackage.Of(request) is { } package:
                states.Subscribe(package, transaction);
                break;
            case "SUBSCRIBE" when switchboard.Find((request.Uri as SipUri)?.User ?? "") is { IsText: false } call:
                conferenceEvents.Subscribe(call, transaction, showsCaller: sender is not null || !call.HasHadOutsiders);
                break;
            case "SUBSCRIBE":
                var isForConference = request.Headers["Event"]?.StartsWith("conference", StringComparison.Ordinal) == true;
                transaction.Respond(isForConference ? 404 : 489);
                break;
            default:
                agent.RespondByDefault(transaction);
                break;
        }
    }

    [LoggerMessage(LogLevel.Warning, "Refused {Method} from {Source}, which is neither in the Trunks nor one of our phones")]
    private static partial void LogStranger(ILogger logger, string method, SipEndPoint source);
}
