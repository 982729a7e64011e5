using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.AspNetCore.StaticFiles;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Planning;
using Ng911.Rescue.Trails;
using Ng911.WebHosting;

namespace Ng911.Rescue.Api;

/// <summary>An operation's trails, photos and files.</summary>
internal static class TrailRoutes
{
    private static readonly FileExtensionContentTypeProvider Types = new();

    public static void Map(RouteGroupBuilder operation)
    {
        operation.MapGet("/points", (string id, OperationStore store, TrailStore trails, int after = 0) =>
                WithAsync(id, store, trails, (_, trail) => Results.Ok(trail.Arrivals.Skip(after))))
            .Produces<TrailPoint[]>()
            .WithSummary("Trail points in order of arrival, leaving out the first so many");
        operation.MapGet("/export.gpx", (string id, OperationStore store, TrailStore trails) =>
                WithAsync(
                    id,
                    store,
                    trails,
                    (found, trail) => Results.File(Gpx.Write(found, trail), "application/gpx+xml", $"{id}.gpx")))
            .WithSummary("Points, sectors and trails as GPX");
        operation.MapGet("/export.geojson", (string id, OperationStore store, TrailStore trails, Views views) =>
                WithAsync(id, store, trails, (found, trail) => Results.Json(
                    GeoJson.Of(found, trail, new SearchPlan(found, trail, views.PresentOf(found))),
                    contentType: "application/geo+json")))
            .WithSummary("Points, sectors and trails as GeoJSON");
        operation.MapPost("/gpx", UploadAsync).Produces<Intake>().WithSummary("Add a GPX file to a person's trail or a team's");
        operation.MapGet("/photos/{photo}", PhotoAsync).WithSummary("The photo of a line of the log");
    }

    private static async Task<IResult> WithAsync(
        string id, OperationStore store, TrailStore trails, Func<Operation, TrailSet, IResult> answer) =>
        await store.FindAsync(id) is { } operation
            ? answer(operation, await trails.OfAsync(id))
            : OperationRoutes.NoSuchOperation;

    private static async Task<IResult> UploadAsync(
        string id, string? person, string? team, HttpRequest request, OperationStore store, TrailStore trails)
    {
        if (await store.FindAsync(id) is not { } operation)
        {
            return OperationRoutes.NoSuchOperation;
        }

        var tracker = operation.FindParticipant(person) is not null ? TrackerId.OfPerson(person!)
            : operation.FindTeam(team) is not null ? TrackerId.OfTeam(team!)
            : null;
        Check.That(tracker is not null, "Say whose trail it is, with ?person= or ?team=.");
        return Results.Ok(await trails.AddAsync(operation, Gpx.Read(await Uploads.ReadAsync(request), tracker)));
    }

    private static async Task<IResult> PhotoAsync(string id, string photo, OperationStore store, HttpResponse response)
    {
        if (await store.PhotoAsync(id, photo) is not { } content
            || !Types.TryGetContentType(PictureFormat.ExtensionOf(content)!, out var type))
        {
            return Problems.Of(404, "There is no such photo.");
        }

        response.Headers.CacheControl = "private, max-age=3600";
        return Results.File(content, type);
    }
}
