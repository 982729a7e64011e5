using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;

namespace Ng911.Psapd.Api;

/// <param name="Status">available or away; the others follow from calls.</param>
internal sealed record StatusChange(CallTakerStatus Status);

internal static class CallTakerRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/call-takers", ListAsync).Produces<CallTakerView[]>()
            .WithSummary("Everyone who has registered a phone or signed in");
        api.MapPut("/call-takers/{name}/status", SetStatusAsync).Produces<CallTakerView>()
            .WithSummary("Become available or away");
    }

    private static Task<IResult> ListAsync(CallAccess access, Roster roster) => access.OnLoopAsync(() =>
        Results.Ok(roster.All.OrderBy(one => one.Name, StringComparer.Ordinal).Select(Views.Of).ToList()));

    private static async Task<IResult> SetStatusAsync(
        string name, StatusChange change, User user, AccountStore accounts, CallAccess access, Roster roster)
    {
        if (name != user.Name && !user.IsSupervisor)
        {
            return Problems.Of(403, "Only a supervisor may set someone else's status.");
        }

        if (change.Status is not (CallTakerStatus.Available or CallTakerStatus.Away))
        {
            return Problems.Of(400, "The status must be available or away.");
        }

        return (accounts.LastKnown(name) ?? await accounts.FindAsync(name)) is not { } account
            ? Problems.Of(404, "There is no such account.")
            : await access.OnLoopAsync(() =>
            {
                var callTaker = roster.Of(account);
                roster.SetAway(callTaker, change.Status == CallTakerStatus.Away);
                return Results.Ok(Views.Of(callTaker));
            });
    }
}
