using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Psapd.Data;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Transfers;

namespace Ng911.Psapd.Api;

/// <param name="Target">A colleague's name, police, fire, ems, a telephone number, or a SIP address.</param>
/// <param name="Guest">An outside party, such as an interpreter, who does not keep the call when the call-takers leave.</param>
internal sealed record NewParty(string Target, bool Guest = false);

internal sealed record Muting(bool Muted);

internal sealed record Holding(bool Held);

internal sealed record TextLine(string Text);

internal enum MonitorMode
{
    Listen,
    Whisper,
    Barge,
}

internal sealed record Monitoring(MonitorMode Mode);

/// <summary>Turns what a user does to a call or a conversation into commands.</summary>
internal static class ControlRoutes
{
    public static void Map(RouteGroupBuilder call)
    {
        call.MapPost("/answer", AnswerAsync).WithSummary("Take a call that rings for me or waits in the queue");
        call.MapPost("/rebid", RebidAsync).WithSummary("Ask the caller's network for a fresh location");
        call.MapPost("/parties", AddAsync).Produces<PartyView>().WithSummary("Add a party to the call");
        call.MapPost("/transfer", TransferAsync).Produces<PartyView>().WithSummary("Add a party, and leave once they answer");
        call.MapDelete("/parties/{party}", RemoveAsync).WithSummary("Hang up on one party");
        call.MapPut("/parties/{party}/mute", MuteAsync).WithSummary("Mute or unmute a party");
        call.MapPut("/hold", HoldAsync).WithSummary("Put the caller on hold, or take them off");
        call.MapPost("/release", ReleaseAsync).WithSummary("Leave the call, which ends it if nobody else attends the caller");
        call.MapPost("/text", SayAsync).WithSummary("Send a line of text");
        call.MapPut("/monitor", MonitorAsync).RequireRole(Roles.Supervisor).Produces<PartyView>()
            .WithSummary("Listen, whisper or barge in");
        call.MapGet("/responders", RespondersAsync).Produces<ResponderView[]>()
            .WithSummary("The police, fire and EMS of the place");
    }

    private static Task<IResult> AnswerAsync(string id, User user, CallAccess access) =>
        access.SendAsync(id, () => new Answer(CallAccess.ActorOf(user), access.CallTakerOf(user).Status));

    private static Task<IResult> RebidAsync(string id, CallAccess access, Rebids rebids) => access.LiveAsync(id, async call =>
        call.IsText ? Refusals.Of(Checks.NoSuchCall)
        : await rebids.AskAsync(call) is { } fault ? Problems.Of(409, fault + ".")
        : Results.NoContent());

    private static Task<IResult> AddAsync(string id, NewParty party, User user, PartyRequests parties) =>
        parties.AddAsync(id, user, party.Target, party.Guest, isTransfer: false);

    private static Task<IResult> TransferAsync(string id, Dial dial, User user, PartyRequests parties) =>
        parties.AddAsync(id, user, dial.Target, isGuest: false, isTransfer: true);

    private static Task<IResult> RemoveAsync(string id, string party, User user, CallAccess access) =>
        access.SendAsync(id, () => new RemoveParty(CallAccess.ActorOf(user), party));

    private static Task<IResult> MuteAsync(string id, string party, Muting muting, User user, CallAccess access) =>
        access.SendAsync(id, () => new Mute(CallAccess.ActorOf(user), party, muting.Muted));

    private static Task<IResult> HoldAsync(string id, Holding holding, User user, CallAccess access) =>
        access.SendAsync(id, () => new Hold(CallAccess.ActorOf(user), holding.Held));

    private static Task<IResult> ReleaseAsync(string id, HttpRequest request, User user, CallAccess access)
    {
        int? seen = int.TryParse(request.Query["version"], out var version) ? version : null;
        return access.SendAsync(id, () => new Release(CallAccess.ActorOf(user), seen));
    }

    private static Task<IResult> SayAsync(string id, TextLine line, User user, CallAccess access) =>
        access.SendAsync(id, () => new Say(CallAccess.ActorOf(user), line.Text.Trim(), Station.Console));

    private static Task<IResult> MonitorAsync(
        string id, Monitoring monitoring, User user, CallAccess access, Switchboard switchboard)
    {
        var role = monitoring.Mode switch
        {
            MonitorMode.Listen => LegRole.Listener,
            MonitorMode.Whisper => LegRole.Whisperer,
            _ => LegRole.CallTaker,
        };
        return access.LiveAsync(id, call => Task.FromResult(PartyRequests.PartyIn(
            switchboard.Send(call, new Supervise(CallAccess.ActorOf(user), role, access.CallTakerOf(user).Status)))));
    }

    private static Task<IResult> RespondersAsync(string id, CallAccess access, Responders responders, IncidentBook incidents) =>
        access.LiveAsync(id, async call => Results.Ok(await Task.WhenAll(Responders.Kinds.Select(async kind =>
        {
            var (found, refusal) = await responders.FindAsync(Responders.ServiceNamed(kind)!, incidents.PlaceOf(call.Record));
            return new ResponderView(kind, found?.Name, found?.Uri.ToString(), refusal?.Reason);
        }))));
}
