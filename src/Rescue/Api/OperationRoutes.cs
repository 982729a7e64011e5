using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Rescue.Field;
using Ng911.Rescue.Operations;
using Ng911.Rescue.People;
using Ng911.Rescue.Trails;
using Ng911.WebHosting;

namespace Ng911.Rescue.Api;

internal sealed record Details(string Name, string Summary = "", Subject? Subject = null);

internal sealed record Created(string Id);

/// <param name="Team">For a message: null means all.</param>
internal sealed record Words(string Text, string? Team = null);

/// <param name="People">Their ids.</param>
/// <param name="Text">In place of the operation's name.</param>
internal sealed record CallOut(IReadOnlyList<string> People, string Text = "");

internal sealed record AttendanceChange(Attendance Attendance);

internal sealed record Assignment(string? Sector = null);

/// <param name="Detection">In place of the one from the trails.</param>
internal sealed record SearchResult(double? Detection = null);

/// <summary>What coordinators see and do.</summary>
internal static class OperationRoutes
{
    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/operations", OpenAsync).WithSummary("Open an operation");
        var one = api.MapGroup("/operations/{id}");
        one.MapGet("", SeeAsync).Produces<OperationView>().WithSummary("The operation now, or as it stood at a time");
        one.MapPut("", ([AsParameters] Desk desk, Details details) =>
                desk.DoAsync(now => desk.Orders.Revise(details.Name, details.Summary, details.Subject ?? now.Subject)))
            .WithSummary("Change its name, summary or subject");
        one.MapPost(
            "/notes",
            ([AsParameters] Desk desk, Words note) => desk.DoAsync(_ => new Noted(Check.Text(note.Text)), evenIfClosed: true))
            .WithSummary("Add a line to the log");
        one.MapPost(
            "/close", ([AsParameters] Desk desk, Words outcome) => desk.DoAllAsync(now => desk.Orders.Close(now, outcome.Text)))
            .WithSummary("Stand everyone down, and close it");
        one.MapPost(
            "/reopen",
            ([AsParameters] Desk desk) => desk.DoAllAsync(now => now.IsOpen ? [] : [new Reopened()], evenIfClosed: true))
            .WithSummary("Open it again. People must be called out anew");
        one.MapPost("/call-out", CallOutAsync).WithSummary("Call people out by SMS");
        one.MapPut("/participants/{person}", AttendAsync)
            .WithSummary("Note an answer that came another way, or stand someone down");
        one.MapPost("/teams", ([AsParameters] Desk desk, Team team) => desk.DoAsync(now => Coordination.Set(now, team)))
            .WithSummary("Add a team, or replace the one with that id");
        one.MapPost("/sectors", ([AsParameters] Desk desk, Sector sector) => desk.DoAsync(_ => Coordination.Set(sector)))
            .WithSummary("Add a sector, or replace the one with that id");
        one.MapPost("/markers", ([AsParameters] Desk desk, Marker marker) => desk.DoAsync(now => Coordination.Set(now, marker)))
            .WithSummary("Add a point of interest or a clue, or replace the one with that id");
        one.MapDelete(
            "/parts/{part}", ([AsParameters] Desk desk, string part) => desk.DoAsync(now => Coordination.Remove(now, part)))
            .WithSummary("Remove a team, a sector or a point");
        one.MapPut("/teams/{team}/sector", AssignAsync).WithSummary("Send a team to a sector, or take it off");
        one.MapPost("/sectors/{sector}/searched", ([AsParameters] Desk desk, string sector, SearchResult result) =>
                desk.DoAsync(now => Coordination.Search(now, sector, result.Detection)))
            .WithSummary("The sector was searched, and nobody found");
        one.MapPost("/messages", ([AsParameters] Desk desk, Words message) =>
                desk.DoAsync(now => Coordination.Message(now, message.Team, message.Text)))
            .WithSummary("Write to one team, or to all");
        one.MapDelete("/unread/{entry}", ([AsParameters] Desk desk, string entry) =>
                desk.DoAllAsync(now => Coordination.Acknowledge(now, entry), evenIfClosed: true))
            .WithSummary("Mark a piece of news as seen, or take up a call for help");
    }

    public static IResult NoSuchOperation => Problems.Of(404, "There is no such operation.");

    private static async Task<Created> OpenAsync(
        Details details, User user, OperationBook book, Coordination orders)
    {
        var (name, summary, subject) = orders.Revise(
            details.Name, details.Summary, details.Subject ?? new Subject());
        return new Created((await book.OpenAsync(new Opened(name, summary, subject) { By = user.Name })).Id);
    }

    private static async Task<IResult> SeeAsync(string id, DateTimeOffset? at, OperationBook book, Views views) =>
        await book.FindAsync(id) is { } operation ? Results.Ok(await views.OfAsync(operation, at)) : NoSuchOperation;

    private static async Task<IResult> CallOutAsync([AsParameters] Desk desk, CallOut call, PeopleBook people, CallOuts callOuts)
    {
        var chosen = (await people.AllAsync()).Where(person => call.People.Contains(person.Id)).ToList();
        Check.That(
            chosen.Count > 0 && chosen.Count == call.People.Distinct().Count(), "Choose one or more of the service's people.");
        return await desk.DoAllAsync(now => callOuts.Call(now, chosen, call.Text));
    }

    private static Task<IResult> AttendAsync(
        [AsParameters] Desk desk, string person, AttendanceChange change, CallOuts callOuts) =>
        desk.DoAllAsync(now =>
        {
            var participant = now.FindParticipant(person);
            Check.That(participant is not null && change.Attendance != Attendance.Called, "They must be called out first.");
            return change.Attendance == Attendance.StoodDown
                ? callOuts.StandDown(now, [participant])
                : [new Attended(change.Attendance) { PersonId = person }];
        });

    private static async Task<IResult> AssignAsync(
        [AsParameters] Desk desk, string team, Assignment assignment, TrailStore trails)
    {
        var trail = await desk.Book.FindAsync(desk.Id) is null ? TrailSet.Empty : await trails.OfAsync(desk.Id);
        return await desk.DoAsync(now => desk.Orders.Assign(now, team, assignment.Sector, trail));
    }

    /// <summary>A coordinator at one operation.</summary>
    private sealed record Desk(string Id, User User, OperationBook Book, Coordination Orders)
    {
        public Task<IResult> DoAsync(Func<Operation, Entry> decide, bool evenIfClosed = false) =>
            DoAllAsync(now => [decide(now)], evenIfClosed);

        public async Task<IResult> DoAllAsync(Func<Operation, IEnumerable<Entry>> decide, bool evenIfClosed = false)
        {
            if (await Book.FindAsync(Id) is null)
            {
                return NoSuchOperation;
            }

            await Book.AddAsync(Id, User.Name, now =>
            {
                Check.That(now.IsOpen || evenIfClosed, "The operation is closed.");
                return decide(now);
            });
            return Results.NoContent();
        }
    }
}
