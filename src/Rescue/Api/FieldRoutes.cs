using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.Trails;
using Ng911.WebHosting;

namespace Ng911.Rescue.Api;

internal sealed record FieldAnswer(string Id, Attendance Attendance, DateTimeOffset? At = null);

internal sealed record FieldPoint(DateTimeOffset At, Spot Spot, double? AccuracyMetres = null, double? ElevationMetres = null);

internal sealed record FieldReply(string Id, string Message, Reply Reply, DateTimeOffset? At = null);

/// <param name="Photo">JPEG, PNG, GIF or WebP, in base64.</param>
internal sealed record FieldReport(
    string Id, ReportKind Kind, string Text = "", Spot? Spot = null, byte[]? Photo = null, DateTimeOffset? At = null);

internal sealed record FieldMap(string? MapCredit, Tiles? Tiles);

/// <summary>The searcher's page and what it asks for. The token of the call-out link replaces a sign-in.</summary>
internal static class FieldRoutes
{
    public static void Map(RouteGroupBuilder api, WebApplication root)
    {
        root.MapPage("/field", "field.html");
        root.MapPage("/field-worker.js", "field-worker.js");
        var field = api.MapGroup("/field").RequireToken(FieldLinkHandler.SchemeName);
        field.MapGet("", (HttpContext http, Views views, FieldLinks links) =>
            {
                links.MarkPageOpen(SearcherOf(http));
                return views.OfAsync(SearcherOf(http));
            })
            .WithSummary("My sector, points and messages");
        field.MapGet("/map-settings", (RescueOptions options) => new FieldMap(options.Map.Credit, options.Map.Tiles))
            .WithSummary("Where the map's tiles come from");
        field.MapFeatures();
        field.MapPost("/answers", (HttpContext http, FieldAnswer answer, SearcherCommands commands) =>
                commands.AttendAsync(SearcherOf(http), answer.Attendance, answer.Id, answer.At ?? default))
            .WithSummary("Accept, decline or stand down");
        field.MapPost("/replies", (HttpContext http, FieldReply reply, SearcherCommands commands) =>
                commands.ReplyAsync(SearcherOf(http), reply.Message, reply.Reply, reply.Id, reply.At ?? default))
            .WithSummary("Reply to a message");
        field.MapPost("/reports", (HttpContext http, FieldReport report, SearcherCommands commands) => commands.ReportAsync(
                SearcherOf(http),
                new Reported(report.Kind, report.Text, report.Spot) { Id = report.Id, At = report.At ?? default },
                report.Photo))
            .WithSummary("Call for help, or report a find, a photo or a note");
        field.MapPost("/points", AddPointsAsync).WithSummary("Add to my trail");
    }

    private static Searcher SearcherOf(HttpContext http) => http.Features.Get<Searcher>()!;

    private static Task<Intake> AddPointsAsync(HttpContext http, FieldPoint?[] points, TrailStore trails)
    {
        var searcher = SearcherOf(http);
        var trail = points.OfType<FieldPoint>().Select(point =>
            new TrailPoint(
                searcher.Tracker, point.At, point.Spot, PointSource.Page, point.AccuracyMetres, point.ElevationMetres));
        return trails.AddAsync(searcher.Operation, [.. trail]);
    }
}
