using Microsoft.AspNetCore.Http;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Texts;
using Ng911.Psapd.Transfers;

namespace Ng911.Psapd.Api;

/// <summary>Adding a party and transferring, which must first find out whom the user means.</summary>
internal sealed class PartyRequests(
    CallAccess access,
    Switchboard switchboard,
    Destinations destinations,
    IncidentBook incidents,
    OutgoingCalls outgoing,
    Handovers handovers)
{
    public static IResult PartyIn(CommandResult result) =>
        result.Refusal is { } refusal ? Refusals.Of(refusal) : Results.Ok(Views.Of(result.Party!));

    public Task<IResult> AddAsync(string id, User user, string target, bool isGuest, bool isTransfer) =>
        access.LiveAsync(id, call => AddAsync(call, user, target, isGuest, isTransfer));

    private async Task<IResult> AddAsync(Interaction call, User user, string target, bool isGuest, bool isTransfer)
    {
        var by = CallAccess.ActorOf(user);
        if (Checks.RefusalToControl(call, by) is { } forbidden)
        {
            return Refusals.Of(forbidden);
        }

        var (destination, refusal) = await destinations.FindAsync(target, incidents.PlaceOf(call.Record));
        if (destination is null)
        {
            return Refusals.Of(refusal!);
        }

        if (call is { IsText: true, IsOpen: true } && !isTransfer)
        {
            // The conversation may have changed hands during the look-up.
            return Checks.RefusalToControl(call, by) is { } lost ? Refusals.Of(lost) : await RingApartAsync(destination, user);
        }

        var result = switchboard.Send(call, new AddParty(by, destination, isGuest, isTransfer) { WasAuthorised = true });
        if (result.Events.OfType<HandoverBegun>().FirstOrDefault() is not { } begun)
        {
            return PartyIn(result);
        }

        return await handovers.SendTranscriptAsync(call, destination, begun) is { } failure
            ? Refusals.Of(failure)
            : Results.Ok(Views.Of(TextRules.PartyFor(LegRole.Responder, destination.Name, 200)));
    }

    // Nobody can be conferenced into a text, so the party is rung in a voice call of the call-taker's own.
    private async Task<IResult> RingApartAsync(Destination destination, User user)
    {
        var (call, refusal) =
            await outgoing.DialAsync(destination.Account ?? destination.Uri.ToString(), access.CallTakerOf(user));
        return call is { Parties: [var own, ..] }
            ? Results.Ok(Views.Of(own))
            : Refusals.Of(refusal ?? new Refusal(480, "Your phone failed"));
    }
}
