using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Transfers;

namespace Ng911.Psapd.Api;

/// <param name="Target">A colleague's name, police, fire, ems, a telephone number, or a SIP address.</param>
internal sealed record Dial(string Target);

/// <param name="Metres">From the centre of the caller's location.</param>
internal sealed record NearestView(PlaceView Place, double Metres);

/// <summary>Listing, reading and placing calls.</summary>
internal static class CallRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/calls", ListAsync).Produces<CallView[]>().WithSummary("Calls in progress, in order of arrival");
        api.MapPost("/calls", DialAsync).Produces<CallView>().WithSummary("Ring my phone, and then someone else");
        api.MapGet("/calls/{id}", ReadAsync).Produces<CallDetailView>().WithSummary("One call, in progress or from the log");
        api.MapGet("/calls/{id}/nearest-address", NearestAsync).Produces<NearestView>().Produces(204)
            .WithSummary("The house or road nearest to the caller's position, if LoST knows one");
        api.MapPost("/calls/{id}/callback", CallBackAsync).Produces<CallView>()
            .WithSummary("Ring my phone, and then this call's caller");
        api.MapGet("/callbacks", ListCallbacksAsync).Produces<CallbackView[]>().WithSummary("Callers who lost their call");
        api.MapDelete("/callbacks/{id}", StrikeOffAsync).WithSummary("Take a call off the callback list");
    }

    private static Task<IResult> ListAsync(CallAccess access, Switchboard switchboard, Views views) =>
        access.OnLoopAsync(() => Results.Ok(switchboard.Open.Select(call => views.Of(call.Record)).ToList()));

    private static Task<IResult> ReadAsync(string id, CallAccess access, IncidentBook incidents, Views views) =>
        access.RecordAsync(id, async record => Results.Ok(views.Detail(record, await incidents.OfAsync(record))));

    private static Task<IResult> NearestAsync(string id, CallAccess access, Responders lost) =>
        access.RecordAsync(id, async record =>
        record.Location?.Place.Shape is { } shape && await lost.NearestAddressAsync(shape) is { Shape: { } at } nearest
            ? Results.Ok(new NearestView(Views.Of(nearest), Math.Round(at.Center.MetresTo(shape.Center))))
            : Results.NoContent());

    private static Task<IResult> DialAsync(Dial dial, User user, CallAccess access, OutgoingCalls outgoing, Views views) =>
        access.OnLoopAsync(async () => Placed(await outgoing.DialAsync(dial.Target, access.CallTakerOf(user)), views));

    private static Task<IResult> CallBackAsync(string id, User user, CallAccess access, OutgoingCalls outgoing, Views views) =>
        access.RecordAsync(id, record => Placed(outgoing.CallBack(record, access.CallTakerOf(user)), views));

    private static Task<IResult> ListCallbacksAsync(CallAccess access, CallbackList callbacks, Views views) =>
        access.OnLoopAsync(() => Results.Ok(callbacks.Entries.Select(views.Of).ToList()));

    private static Task<IResult> StrikeOffAsync(
        string id, User user, CallAccess access, CallbackList callbacks) => access.RecordAsync(id, record =>
    {
        if (!callbacks.Remove(id))
        {
            return Problems.Of(404, "That call is not on the callback list.");
        }

        access.Note(record, "struck-off", user);
        return Results.NoContent();
    });

    private static IResult Placed(Result<Interaction> placed, Views views) =>
        placed.Value is { } call ? Results.Ok(views.Of(call.Record)) : Refusals.Of(placed.Refusal!);
}
