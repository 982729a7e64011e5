using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Psapd.Availability;

namespace Ng911.Psapd.Api;

/// <param name="To">One of the neighbours' names.</param>
internal sealed record NewDiversion(string To);

/// <param name="To">The neighbour that takes the PSAP's new calls, or null.</param>
internal sealed record DiversionView(string? To, string? By, IReadOnlyList<string> Neighbours)
{
    public static DiversionView Of(Diversion diversion, Neighbours neighbours) =>
        new(
            diversion.To?.Name,
            diversion.To is null ? null : diversion.By,
            [.. neighbours.All.Select(neighbour => neighbour.Name)]);
}

/// <summary>Sending the PSAP's calls to a neighbour, and taking them back.</summary>
internal static class DiversionRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/diversion", ReadAsync)
            .Produces<DiversionView>()
            .WithSummary("Where new calls are being sent, and where they could be");
        api.MapPut("/diversion", DivertAsync)
            .RequireRole(Roles.Supervisor)
            .WithSummary("Send new calls and texts to a neighbour");
        api.MapDelete("/diversion", EndAsync).RequireRole(Roles.Supervisor).WithSummary("Take new calls and texts again");
    }

    private static Task<IResult> ReadAsync(CallAccess access, Diversion diversion, Neighbours neighbours) =>
        access.OnLoopAsync(() => Results.Ok(DiversionView.Of(diversion, neighbours)));

    private static Task<IResult> DivertAsync(
        NewDiversion order, User user, CallAccess access, Diversion diversion, Neighbours neighbours) => access.OnLoopAsync(() =>
    {
        if (neighbours.All.FirstOrDefault(each => each.Name == order.To) is not { } neighbour)
        {
            return Problems.Of(404, "There is no such neighbour.");
        }

        diversion.Set(neighbour, user.Name);
        return Results.NoContent();
    });

    private static Task<IResult> EndAsync(User user, CallAccess access, Diversion diversion) => access.OnLoopAsync(() =>
    {
        diversion.Set(null, user.Name);
        return Results.NoContent();
    });
}
