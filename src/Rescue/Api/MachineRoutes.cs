using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;
using Ng911.WebHosting;

namespace Ng911.Rescue.Api;

/// <param name="Eido">A link to the incident.</param>
internal sealed record HandoverRequest(string Eido);

/// <summary>
/// What other programs send: PSAPs and ground stations with the service's token, and tracking apps with a searcher's.
/// </summary>
internal static class MachineRoutes
{
    public static void Map(IEndpointRouteBuilder root)
    {
        var trusted = root.MapGroup("").RequireToken(ServiceTokenHandler.SchemeName);
        trusted.MapPost("/handovers", async (HandoverRequest handover, Handovers handovers) =>
                new Created((await handovers.TakeAsync(handover.Eido)).Id))
            .WithSummary("Open an operation from a link to an EIDO, or bring it up to date");
        trusted.MapPost("/detections", BeaconRoutes.TakeAsync).WithSummary("Add satellite detections, as CSV or JSON");
        root.MapMethods("/osmand", ["GET", "POST"], TrackAsync).WithSummary("A position from a tracking app");
    }

    // Tracking apps resend a position until they get 200, so a refused point also gets 200.
    private static async Task<IResult> TrackAsync(HttpRequest request, FieldLinks links, TrailStore trails, TimeProvider time)
    {
        var report = await OsmAnd.ReadAsync(request);
        return await links.HolderOfAsync(report.Device) is { } searcher
            ? Results.Ok(await trails.AddAsync(
                searcher.Operation, report.PointOf(searcher.Tracker, time.GetUtcNow()) is { } point ? [point] : []))
            : Problems.Of(401, "The id is wrong or has expired. Take it from the page of the call-out.");
    }
}
