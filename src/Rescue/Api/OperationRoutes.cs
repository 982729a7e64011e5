using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Rescue.Commands;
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
        one.MapGet("", ReadAsync).Produces<OperationView>().WithSummary("The operation now, or as it stood at a time");
        one.MapPut("", ([AsParameters] Edit edit, Details details) =>
                edit.AddAsync(state => edit.Commands.Revise(details.Name, details.Summary, details.Subject ?? state.Subject)))
            .WithSummary("Change its name, summary or subject");
        one.MapPost("/notes", ([AsParameters] Edit edit, Words note) =>
                edit.AddAsync(_ => new Noted(Check.Text(note.Text)), evenIfClosed: true))
            .WithSummary("Add a line to the log");
        one.MapPost("/close", ([AsParameters] Edit edit, Words outcome) =>
                edit.AddAllAsync(state => edit.Commands.Close(state, outcome.Text)))
            .WithSummary("Stand everyone down, and close it");
        one.MapPost("/reopen", ([AsParameters] Edit edit) =>
                edit.AddAllAsync(state => state.IsOpen ? [] : [new Reopened()], evenIfClosed: true))
            .WithSummary("Open it again. People must be called out anew");
        one.MapPost("/call-out", CallOutAsync).WithSummary("Call people out by SMS");
        one.MapPut("/participants/{person}", AttendAsync)
            .WithSummary("Note an answer that came another way, or stand someone down");
        one.MapPost("/teams", ([AsParameters] Edit edit, Team team) =>
                edit.AddAsync(state => CoordinatorCommands.Set(state, team)))
            .WithSummary("Add a team, or replace the one with that id");
        one.MapPost("/sectors", ([AsParameters] Edit edit, Sector sector) =>
                edit.AddAsync(_ => CoordinatorCommands.Set(sector)))
            .WithSummary("Add a sector, or replace the one with that id");
        one.MapPost("/markers", ([AsParameters] Edit edit, Marker marker) =>
                edit.AddAsync(state => CoordinatorCommands.Set(state, marker)))
            .WithSummary("Add a point of interest or a clue, or replace the one with that id");
        one.MapDelete("/parts/{part}", ([AsParameters] Edit edit, string part) =>
                edit.AddAsync(state => CoordinatorCommands.Remove(state, part)))
            .WithSummary("Remove a team, a sector or a point");
        one.MapPut("/teams/{team}/sector", AssignAsync).WithSummary("Send a team to a sector, or take it off");
        one.MapPost("/sectors/{sector}/searched", ([AsParameters] Edit edit, string sector, SearchResult result) =>
                edit.AddAsync(state => CoordinatorCommands.Search(state, sector, result.Detection)))
            .WithSummary("The sector was searched, and nobody found");
        one.MapPost("/messages", ([AsParameters] Edit edit, Words message) =>
                edit.AddAsync(state => CoordinatorCommands.Message(state, message.Team, message.Text)))
            .WithSummary("Write to one team, or to all");
        one.MapDelete("/unread/{entry}", ([AsParameters] Edit edit, string entry) =>
                edit.AddAllAsync(state => CoordinatorCommands.Acknowledge(state, entry), evenIfClosed: true))
            .WithSummary("Mark a piece of news as seen, or take up a call for help");
    }

    public static IResult NoSuchOperation => Problems.Of(404, "There is no such operation.");

    private static async Task<Created> OpenAsync(
        Details details, User user, OperationStore store, CoordinatorCommands commands)
    {
        var (name, summary, subject) = commands.Revise(
            details.Name, details.Summary, details.Subject ?? new Subject());
        return new Created((await store.OpenAsync(new Opened(name, summary, subject) { By = user.Name })).Id);
    }

    private static async Task<IResult> ReadAsync(string id, DateTimeOffset? at, OperationStore store, Views views) =>
        await store.FindAsync(id) is { } operation ? Results.Ok(await views.OfAsync(operation, at)) : NoSuchOperation;

    private static async Task<IResult> CallOutAsync(
        [AsParameters] Edit edit, CallOut call, PeopleStore people, CallOuts callOuts)
    {
        var chosen = (await people.AllAsync()).Where(person => call.People.Contains(person.Id)).ToList();
        Check.That(
            chosen.Count > 0 && chosen.Count == call.People.Distinct().Count(), "Choose one or more of the service's people.");
        return await edit.AddAllAsync(state => callOuts.Call(state, chosen, call.Text));
    }

    private static Task<IResult> AttendAsync(
        [AsParameters] Edit edit, string person, AttendanceChange change, CallOuts callOuts) =>
        edit.AddAllAsync(state =>
        {
            var participant = state.FindParticipant(person);
            Check.That(participant is not null && change.Attendance != Attendance.Called, "They must be called out first.");
            return change.Attendance == Attendance.StoodDown
                ? callOuts.StandDown(state, [participant])
                : [new Attended(change.Attendance) { PersonId = person }];
        });

    private static async Task<IResult> AssignAsync(
        [AsParameters] Edit edit, string team, Assignment assignment, TrailStore trails)
    {
        var trail = await edit.Store.FindAsync(edit.Id) is null ? TrailSet.Empty : await trails.OfAsync(edit.Id);
        return await edit.AddAsync(state => edit.Commands.Assign(state, team, assignment.Sector, trail));
    }

    /// <summary>A coordinator's request to change one operation.</summary>
    private sealed record Edit(string Id, User User, OperationStore Store, CoordinatorCommands Commands)
    {
        public Task<IResult> AddAsync(Func<Operation, Entry> decide, bool evenIfClosed = false) =>
            AddAllAsync(state => [decide(state)], evenIfClosed);

        public async Task<IResult> AddAllAsync(Func<Operation, IEnumerable<Entry>> decide, bool evenIfClosed = false)
        {
            if (await Store.FindAsync(Id) is null)
            {
                return NoSuchOperation;
            }

            await Store.AddAsync(Id, User.Name, state =>
            {
                Check.That(state.IsOpen || evenIfClosed, "The operation is closed.");
                return decide(state);
            });
            return Results.NoContent();
        }
    }
}
