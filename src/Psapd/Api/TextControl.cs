using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Texts;
using Ng911.Psapd.Transfers;

namespace Ng911.Psapd.Api;

/// <summary>What the routes of a call do when the call is a text conversation.</summary>
internal sealed class TextControl(Conversation conversation, User user, EndpointFilterInvocationContext request)
{
    private static readonly IResult NotYours = Problems.Of(403, "Only a supervisor or whoever has the conversation may do that.");

    private bool MayControl => user.IsSupervisor || conversation.Holder == user.Name;

    private TextDesk Desk => Part<TextDesk>();

    /// <summary>A filter that answers for a conversation, on the loop, and leaves any other call to the route itself.</summary>
    public static Func<EndpointFilterInvocationContext, EndpointFilterDelegate, ValueTask<object?>> For(
        Func<TextControl, Task<IResult>> act) => async (request, next) =>
    {
        var http = request.HttpContext;
        var exchange = http.RequestServices.GetRequiredService<Exchange>();
        var (id, user) = ((string)http.Request.RouteValues["id"]!, http.Features.Get<User>()!);
        var acting = await exchange.Loop.InvokeAsync(() =>
            exchange.Texts.Find(id) is { } found ? act(new TextControl(found, user, request)) : null);
        return acting is null ? await next(request) : await acting;
    };

    public static Func<EndpointFilterInvocationContext, EndpointFilterDelegate, ValueTask<object?>> For(
        Func<TextControl, IResult> act) => For(control => Task.FromResult(act(control)));

    /// <summary>Anyone may take one that nobody has taken yet, and a supervisor may take over any.</summary>
    public IResult Answer()
    {
        if (conversation.Holder != user.Name)
        {
            if (conversation.IsTaken && !user.IsSupervisor)
            {
                return Problems.Of(409, "Someone else has this conversation.");
            }

            if (Part<CallAccess>().CallTakerOf(user) is { Status: Distribution.CallTakerStatus.Offline } offline)
            {
                return Refusals.Of(Destinations.Unreachable(offline)!);
            }

            Desk.Offer(conversation, user.Name);
        }

        Desk.Take(conversation, Station.Console);
        return Results.NoContent();
    }

    public IResult Say()
    {
        Desk.Reclaim(conversation, user.Name);
        if (!MayControl || Body<TextLine>().Trimmed() is not { } text)
        {
            return MayControl ? TextLine.Refusal : NotYours;
        }

        if (conversation.Holder == user.Name)
        {
            Desk.Take(conversation, Station.Console);
        }

        _ = Part<Replies>().SendAsync(conversation, user.Name, text);
        return Results.NoContent();
    }

    /// <summary>Refused if a text has come since the <c>version</c> that the query names.</summary>
    public IResult Release()
    {
        if (!MayControl)
        {
            return NotYours;
        }

        if (int.TryParse(request.HttpContext.Request.Query["version"], out var seen) && seen < conversation.LastTextVersion)
        {
            return Problems.Of(409, "Another text has just come. Read it before you release.");
        }

        Desk.Release(conversation, user.Name);
        return Results.NoContent();
    }

    public Task<IResult> TransferAsync() => WithDestinationAsync(Body<Dial>().Target, async destination =>
    {
        if (destination.CallTaker is { } colleague)
        {
            Desk.Offer(conversation, colleague.Name);
            return Results.Ok(Views.HolderOf(conversation));
        }

        return await Part<Handovers>().TransferAsync(conversation, destination, user.Name) is { } refusal
            ? Refusals.Of(refusal)
            : Results.Ok(Views.TextParty(destination.Name, null, Legs.LegRole.Responder, 200));
    });

    /// <summary>Nobody can be conferenced into a text, so the party is rung in a voice call of the call-taker's own.</summary>
    public Task<IResult> RingAsync() => WithDestinationAsync(Body<NewParty>().Target, async destination =>
    {
        var target = destination.CallTaker?.Name ?? destination.Uri.ToString();
        var (call, refusal) = await Part<OutgoingCalls>().DialAsync(target, Part<CallAccess>().CallTakerOf(user));
        return call is { Legs: [var own, ..] }
            ? Results.Ok(Views.Of(own))
            : Refusals.Of(refusal ?? new Refusal(480, "Your phone failed"));
    });

    public Task<IResult> RespondersAsync() => ControlRoutes.RespondersAtAsync(conversation.Place, Part<Responders>());

    private async Task<IResult> WithDestinationAsync(string target, Func<Destination, Task<IResult>> act)
    {
        var (destination, refusal) = await Part<Destinations>().FindAsync(target, conversation.Place);
        return !MayControl ? NotYours
            : destination is null ? Refusals.Of(refusal!)
            : Desk.Find(conversation.Id) is null ? Refusals.NoSuchCall
            : await act(destination);
    }

    private T Body<T>() => request.Arguments.OfType<T>().Single();

    private T Part<T>()
        where T : notnull => request.HttpContext.RequestServices.GetRequiredService<T>();
}
