using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Data;
using Ng911.Psapd.Legs;
using Ng911.Psapd.Transfers;

namespace Ng911.Psapd.Api;

/// <param name="Target">A colleague's name, police, fire, ems, a telephone number, or a SIP address.</param>
/// <param name="Guest">An outside party, such as an interpreter, who does not keep the call when the call-takers leave.</param>
internal sealed record NewParty(string Target, bool Guest = false);

internal sealed record Muting(bool Muted);

internal sealed record Holding(bool Held);

internal sealed record TextLine(string Text)
{
    public static IResult Refusal => Problems.Of(400, "A line must have from 1 to 2000 characters.");

    /// <summary>Null if it is not fit to send.</summary>
    public string? Trimmed() => Text.Trim() is { Length: > 0 and <= 2000 } text ? text : null;
}

internal enum MonitorMode
{
    Listen,
    Whisper,
    Barge,
}

internal sealed record Monitoring(MonitorMode Mode);

/// <summary>Acting on a call in progress.</summary>
internal static class ControlRoutes
{
    public static void Map(RouteGroupBuilder call)
    {
        call.MapPost("/answer", AnswerAsync).WithSummary("Take a call that rings for me or waits in the queue")
            .AddEndpointFilter(TextControl.For(text => text.Answer()));
        call.MapPost("/rebid", RebidAsync).WithSummary("Ask the caller's network for a fresh location");
        call.MapPost("/parties", AddAsync).Produces<PartyView>().WithSummary("Add a party to the call")
            .AddEndpointFilter(TextControl.For(text => text.RingAsync()));
        call.MapPost("/transfer", TransferAsync).Produces<PartyView>().WithSummary("Add a party, and leave once they answer")
            .AddEndpointFilter(TextControl.For(text => text.TransferAsync()));
        call.MapDelete("/parties/{party}", RemoveAsync).WithSummary("Hang up on one party");
        call.MapPut("/parties/{party}/mute", MuteAsync).WithSummary("Mute or unmute a party");
        call.MapPut("/hold", HoldAsync).WithSummary("Put the caller on hold, or take them off");
        call.MapPost("/release", ReleaseAsync).WithSummary("Leave the call, which ends it if nobody else attends the caller")
            .AddEndpointFilter(TextControl.For(text => text.Release()));
        call.MapPost("/text", SayAsync).WithSummary("Send a line of text")
            .AddEndpointFilter(TextControl.For(text => text.Say()));
        call.MapPut("/monitor", MonitorAsync).RequireRole(Roles.Supervisor).Produces<PartyView>()
            .WithSummary("Listen, whisper or barge in");
        call.MapGet("/responders", RespondersAsync).Produces<ResponderView[]>()
            .WithSummary("The police, fire and EMS of the place")
            .AddEndpointFilter(TextControl.For(text => text.RespondersAsync()));
    }

    public static async Task<IResult> RespondersAtAsync(Location.Place? place, Responders responders) =>
        Results.Ok(await Task.WhenAll(Responders.Kinds.Select(async kind =>
        {
            var (found, refusal) = await responders.FindAsync(Responders.ServiceNamed(kind)!, place);
            return new ResponderView(kind, found?.Name, found?.Uri.ToString(), refusal?.Reason);
        })));

    // SIP has no way to pick up someone else's ringing phone, so the phone is rung anew and told to answer by itself.
    private static Task<IResult> AnswerAsync(string id, User user, CallAccess access) => access.LiveAsync(id, call =>
    {
        var me = access.CallTakerOf(user);
        var ringing = OwnLegs(call, user).Find(leg => !leg.IsConnected);
        var refusal = ringing is not null ? null
            : access.Exchange.Distributor.Waiting.Contains(call) ? Destinations.Unreachable(me)
            : new Refusal(486, "Someone else has this call");
        return Task.FromResult(refusal is not null ? Refusals.Of(refusal) : Done(() =>
        {
            if (ringing is HeadsetLeg headset)
            {
                headset.Answer();
            }
            else if (ringing is OutgoingLeg phone)
            {
                phone.RingAgainToAnswer();
            }
            else
            {
                call.Invite(Destination.Of(me, access.Exchange.Options) with { AnswersItself = true }, LegRole.CallTaker);
            }
        }));
    });

    private static Task<IResult> RebidAsync(string id, CallAccess access, Rebids rebids) => access.LiveAsync(id, async call =>
        await rebids.AskAsync(call) is { } fault ? Problems.Of(409, fault + ".") : Results.NoContent());

    private static Task<IResult> AddAsync(string id, NewParty party, User user, CallAccess access, Destinations destinations) =>
        access.ControlAsync(id, user, call => InviteAsync(call, party, destinations, _ => { }));

    private static Task<IResult> TransferAsync(string id, Dial dial, User user, CallAccess access, Destinations destinations) =>
        access.ControlAsync(id, user, call =>
            InviteAsync(call, new NewParty(dial.Target), destinations, leg => leg.Changed += () =>
            {
                if (leg.IsConnected)
                {
                    call.Hold(false, user.Name);
                    OwnLegs(call, user).ForEach(own => own.HangUp());
                }
            }));

    private static async Task<IResult> InviteAsync(Call call, NewParty party, Destinations destinations, Action<Leg> invited)
    {
        var found = await destinations.FindAsync(party.Target, call.Place);
        if (found.Value is not { } destination || call.IsEnded)
        {
            return found.Refusal is { } refusal ? Refusals.Of(refusal) : Refusals.NoSuchCall;
        }

        var outsiderRole = party.Guest ? LegRole.Guest : LegRole.Responder;
        var leg = call.Invite(destination, destination.CallTaker is not null ? LegRole.CallTaker : outsiderRole);
        invited(leg);
        return Results.Ok(Views.Of(leg));
    }

    private static Task<IResult> RemoveAsync(string id, string party, User user, CallAccess access) =>
        WithPartyAsync(id, party, user, access, leg => leg.HangUp());

    private static Task<IResult> MuteAsync(string id, string party, Muting muting, User user, CallAccess access) =>
        WithPartyAsync(id, party, user, access, leg => leg.Call.Mute(leg, muting.Muted));

    private static Task<IResult> HoldAsync(string id, Holding holding, User user, CallAccess access) =>
        access.ControlAsync(id, user, call => call.IsAttended
            ? Done(() => call.Hold(holding.Held, user.Name))
            : Problems.Of(409, "Nobody attends the call yet."));

    private static Task<IResult> ReleaseAsync(string id, User user, CallAccess access) => access.ControlAsync(id, user, call =>
        OwnLegs(call, user) is { Count: > 0 } own
            ? Done(() => own.ForEach(leg => leg.HangUp()))
            : Problems.Of(409, "You are not on this call."));

    private static Task<IResult> SayAsync(string id, TextLine line, User user, CallAccess access) =>
        access.ControlAsync(id, user, call =>
        {
            if (call.Caller?.Media.Contains("text") != true)
            {
                return Problems.Of(409, "The caller's phone takes no text on this call.");
            }

            return line.Trimmed() is { } text
                ? Done(() => call.Say(user.Name, text, OwnLegs(call, user).FirstOrDefault()))
                : TextLine.Refusal;
        });

    private static Task<IResult> MonitorAsync(string id, Monitoring monitoring, User user, CallAccess access) =>
        access.ControlAsync(id, user, call =>
        {
            var supervisor = access.CallTakerOf(user);
            var role = monitoring.Mode switch
            {
                MonitorMode.Listen => LegRole.Listener,
                MonitorMode.Whisper => LegRole.Whisperer,
                _ => LegRole.CallTaker,
            };
            if (OwnLegs(call, user) is [var own, ..])
            {
                call.Recast(own, role);
                return Results.Ok(Views.Of(own));
            }

            if (Destinations.Unreachable(supervisor) is { } refusal)
            {
                return Refusals.Of(refusal);
            }

            var phone = Destination.Of(supervisor, access.Exchange.Options) with { AnswersItself = true };
            return Results.Ok(Views.Of(call.Invite(phone, role)));
        });

    private static Task<IResult> RespondersAsync(string id, CallAccess access, Responders responders) =>
        access.LiveAsync(id, call => RespondersAtAsync(call.Place, responders));

    private static Task<IResult> WithPartyAsync(string id, string party, User user, CallAccess access, Action<Leg> action) =>
        access.ControlAsync(id, user, call =>
            call.Legs.FirstOrDefault(leg => leg.Id == party) is { } leg && (user.IsSupervisor || !leg.IsCovert)
                ? Done(() => action(leg))
                : Problems.Of(404, "That party is not on the call."));

    private static List<Leg> OwnLegs(Call call, User user) => [.. call.Legs.Where(leg => leg.CallTaker?.Name == user.Name)];

    private static IResult Done(Action action)
    {
        action();
        return Results.NoContent();
    }
}
