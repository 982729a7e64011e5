using Ng911.Emergency;
using Ng911.Media;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Data;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Logging;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Calls;

/// <summary>Takes in each INVITE that begins a voice call, or that takes a party's place in one. Used on the loop only.</summary>
internal sealed class CallReception(
    VoiceCalls calls,
    LegFactory legs,
    Distributor distributor,
    TurnAways turnAways,
    CallDataReader data,
    EarlyLocations earlyLocations,
    Rebids rebids,
    CallMetrics metrics,
    MediaEngine mixer,
    UserAgent agent,
    EventLoop loop,
    PsapOptions options)
{
    // Callers must not take the last ports, or no call-taker could be rung to free any.
    private bool HasPortsToSpare
    {
        get
        {
            var (first, last) = options.MediaPorts;
            var ports = last - first + 1;
            return first == 0 || ports - mixer.PortsInUse >= Math.Clamp(ports / 4, 4, 48);
        }
    }

    public void Admit(ServerTransaction invite)
    {
        var request = invite.Request;
        var service = options.ServiceOf(request);
        var needs = Needs.Of(request, service);
        var record = CallRecord.Of(request, service, needs.Languages, options, loop.Time.GetUtcNow());
        if (!service.IsTest && !(distributor.HasRoom && HasPortsToSpare))
        {
            turnAways.Refuse(invite, invite.CreateResponse(486, "The queue is full"), record, CallOutcome.Overflow);
            return;
        }

        var call = calls.Prepare(new Interaction { Record = record, Needs = needs, LocationUris = LocationUrisIn(request) });
        call.Origin = request;
        void Refuse(SipResponse refusal) => turnAways.Refuse(invite, refusal, record, CallOutcome.Failed);
        if (legs.Take(invite, call, LegRole.Caller, record.CallerLabel, refuse: Refuse) is not { } caller)
        {
            call.Conference.Dispose();
            return;
        }

        metrics.Trace(call.Interaction, request);
        calls.Begin(call);
        data.Read(call.Interaction, request);
        if (earlyLocations.For(record) is { } early)
        {
            call.Send(new Locate(early, FixSource.Update));
        }

        caller.Join();
        rebids.Begin(call.Interaction);
        if (service.IsTest)
        {
            AnswerTest(caller, request);
        }
        else
        {
            loop.After(options.RingTimeout, () => call.Send(new AskToWait()));
        }
    }

    /// <summary>RFC 3891 §3: the new session takes the old one's place in the call, and the old one then ends.</summary>
    /// <param name="account">Set if one of our own phones sent it.</param>
    public void Replace(ServerTransaction invite, string dialog, string? account)
    {
        var request = invite.Request;
        if (calls.LegOf(agent.FindReplaced(dialog)) is not { Party: var old, Call: var call }
            || old is { IsInbound: true, IsConnected: false })
        {
            // An emergency call is not refused for a dialog that has just ended.
            if (options.IsEmergency(request) || CallIdentifiers.IncidentOf(request) is not null)
            {
                Admit(invite);
            }
            else
            {
                invite.Respond(481);
            }
        }
        else if (old.IsConnected && Parameters.After(dialog).Parameters.Has("early-only"))
        {
            invite.Respond(486);
        }
        else if (legs.Take(invite, call, old.Role, account ?? old.Name, account ?? old.Account, old.IsOutsider) is { } leg)
        {
            leg.Join();
            leg.Answer();
            call.Send(new ReportLeft(old.Id, SessionEndCause.Local));
            if (old.Role == LegRole.Caller)
            {
                Adopt(call, request);
            }
        }
    }

    private static List<AbsoluteUri> LocationUrisIn(SipRequest invite) =>
        [.. invite.Headers.Addresses("Geolocation").Select(value => value.Uri)];

    // Another PSAP that consulted us has now handed its caller over, in the session that replaces the consultation.
    private void Adopt(VoiceCall call, SipRequest invite)
    {
        if (CallIdentifiers.IncidentOf(invite) is not null)
        {
            call.Origin = invite;
            call.Send(
                new Adopt(CallRecord.Of(invite, ServiceUrn.Sos, [], options, loop.Time.GetUtcNow()), LocationUrisIn(invite)));
        }

        data.ReadUpdate(call.Interaction, invite);
    }

    private void AnswerTest(IncomingLeg caller, SipRequest invite)
    {
        var part = TextMessage.BodyOf(caller.Call.Interaction.Record.TestReport(options.Name));
        part.Headers.Add("Content-Disposition", "render;handling=optional");
        var accepted = invite.Headers["Accept"] ?? "*/*";
        caller.Answer(accepted.Contains('*') || accepted.Contains("multipart") || accepted.Contains("text/plain") ? [part] : []);
        caller.Call.Send(new Dismiss(CallOutcome.Completed));
    }
}
