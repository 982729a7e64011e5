using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Api;

internal sealed record NewDiscrepancy(DiscrepancyKind Kind, string Text);

/// <summary>Looking back: the log, its figures, recordings, and reports of wrong data.</summary>
internal static class LogRoutes
{
    private const int PageSize = 50;
    private const int MostExported = 50_000;
    private static readonly TimeSpan ReplayWindow = TimeSpan.FromHours(1);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapGet("/calls/{id}/earlier", EarlierAsync).Produces<CallView[]>().WithSummary("This caller's other emergency calls");
        api.MapGet("/calls/{id}/recording", PlayAsync)
            .WithSummary("The audio so far, or another of the call's files. This is logged");
        api.MapPost("/calls/{id}/discrepancies", ReportAsync).WithSummary("Report that the routing or the address was wrong");

        var supervised = api.MapGroup("").RequireRole(Roles.Supervisor);
        supervised.MapGet("/log", SearchAsync).Produces<CallView[]>()
            .WithSummary($"Search the log; the latest {PageSize} calls that match");
        supervised.MapGet("/log.csv", ExportAsync).WithSummary($"Up to {MostExported} calls that match, for a spreadsheet");
        supervised.MapGet("/statistics", StatisticsAsync).Produces<Period[]>()
            .WithSummary("Volume and answering times, period by period");
        supervised.MapGet("/discrepancies", (Discrepancies reports) => reports.LatestAsync())
            .WithSummary("The latest reports of wrong data");
    }

    private static async Task<IResult> SearchAsync(
        [AsParameters] LogSearch search, CallAccess access, CallHistory history, LogIndex index, Views views)
    {
        var calls = await search.RunAsync(history, index, PageSize);
        return await access.OnLoopAsync(() => Results.Ok(calls.Select(views.Of).ToList()));
    }

    private static async Task<IResult> ExportAsync([AsParameters] LogSearch search, CallHistory history, LogIndex index) =>
        await search.RunAsync(history, index, MostExported + 1) is { Count: <= MostExported } calls
            ? Results.File(CallsCsv.Write(calls), "text/csv; charset=utf-8", "calls.csv")
            : Problems.Of(400, $"More than {MostExported} calls match; narrow the dates.");

    private static async Task<IResult> StatisticsAsync(DateTimeOffset from, int minutes, int count, Statistics statistics) =>
        minutes is >= 1 and <= 44_640 && count is >= 1 and <= 1000 && from.Year is >= 2000 and < 9000
            ? Results.Ok(await statistics.ReadAsync(from, TimeSpan.FromMinutes(minutes), count))
            : Problems.Of(400, "Give a start after 2000, periods of 1 to 44640 minutes, and a count from 1 to 1000.");

    private static Task<IResult> EarlierAsync(string id, CallAccess access, CallHistory history, Views views) =>
        access.RecordAsync(id, async call =>
        {
            var calls = call.CallerKey is null ? [] : await history.FromAsync(call.CallerKey, DateTimeOffset.UnixEpoch, most: 11);
            return Results.Ok(calls.Where(other => other.Id != id).Select(views.Of).ToList());
        });

    private static Task<IResult> ReportAsync(
        string id, NewDiscrepancy report, User user, CallAccess access, Discrepancies reports, TimeProvider time) =>
        access.RecordAsync(id, call =>
        {
            if (report.Text.Trim() is not { Length: > 0 and <= 2000 } text)
            {
                return Problems.Of(400, "Say what is wrong, in up to 2000 characters.");
            }

            reports.Add(new Discrepancy(id, report.Kind, text, user.Name, time.GetUtcNow()));
            access.Note(call, "discrepancy", user, $"{Words.Of(report.Kind)}: {text}");
            return Results.NoContent();
        });

    /// <param name="file">One of the names under the call's <c>recordings</c>.</param>
    private static async Task<IResult> PlayAsync(
        string id, string? file, User user, CallAccess access, CallLog log, PsapOptions options, TimeProvider time)
    {
        string? path = null;
        var refusal = await access.RecordAsync(id, call =>
        {
            var now = time.GetUtcNow();
            if (!user.IsSupervisor && (!call.WasJoinedBy(user.Name) || now - call.EndedAt > ReplayWindow))
            {
                return Problems.Of(403, "A call-taker may replay only their own calls, for an hour after they end.");
            }

            path = file is null ? log.RecordingPathOf(call) + ".wav"
                : call.Recordings.Exists(recording => recording.File == file) ? Path.Combine(options.Recordings, file)
                : null;

            // A player asks for one file in several pieces.
            var played = Path.GetExtension(path)?.TrimStart('.');
            if (played is not null && !call.Timeline.Exists(line =>
                line is { Kind: LineKinds.Played }
                && (line.Party, line.Text) == (user.Name, played)
                && now - line.At < TimeSpan.FromSeconds(10)))
            {
                access.Note(call, LineKinds.Played, user, played);
            }

            return Problems.Of(404, "There is no such recording.");
        });
        return File.Exists(path) ? Serve(path) : refusal;
    }

    // The file may still be growing.
    private static IResult Serve(string path) => Results.Stream(
        new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete),
        Path.GetExtension(path) switch
        {
            ".wav" => "audio/wav",
            ".txt" => "text/plain; charset=utf-8",
            ".webm" => "video/webm",
            ".jpg" => "image/jpeg",
            ".png" => "image/png",
            ".gif" => "image/gif",
            ".webp" => "image/webp",
            ".bin" => "application/octet-stream",
            _ => "video/x-matroska",
        },
        enableRangeProcessing: true);
}
