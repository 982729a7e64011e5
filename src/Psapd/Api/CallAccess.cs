using Microsoft.AspNetCore.Http;
using Ng911.Platform.Storage;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Api;

/// <summary>Takes an HTTP request onto the loop, where calls live, and finds the call that it names.</summary>
internal sealed class CallAccess(
    EventLoop loop, Switchboard switchboard, Roster roster, CallHistory history, CallLog log, CallbackList callbacks)
{
    public static Actor ActorOf(User user) => new(user.Name, user.IsSupervisor);

    public CallTaker CallTakerOf(User user) => roster.Of(user.Account);

    public Task<IResult> OnLoopAsync(Func<IResult> action) => loop.InvokeAsync(action);

    public Task<IResult> OnLoopAsync(Func<Task<IResult>> action) => loop.InvokeAsync(action).Unwrap();

    /// <summary>A call or a conversation in progress.</summary>
    public Task<IResult> LiveAsync(string id, Func<Interaction, Task<IResult>> action) =>
        OnLoopAsync(async () => switchboard.Find(id) is { } found ? await action(found) : Refusals.Of(Checks.NoSuchCall));

    /// <summary>Gives it a command, made on the loop, and answers with the refusal or with no content.</summary>
    public Task<IResult> SendAsync(string id, Func<Command> command) => LiveAsync(id, found =>
        Task.FromResult(switchboard.Send(found, command()).Refusal is { } refusal ? Refusals.Of(refusal) : Results.NoContent()));

    /// <summary>A call in progress or in the log.</summary>
    public Task<IResult> RecordAsync(string id, Func<CallRecord, Task<IResult>> action) => OnLoopAsync(async () =>
        (switchboard.Find(id)?.Record ?? await LoggedAsync(id)) is { } record
            ? await action(record)
            : Problems.Of(404, "There is no such call."));

    public Task<IResult> RecordAsync(string id, Func<CallRecord, IResult> action) =>
        RecordAsync(id, call => Task.FromResult(action(call)));

    /// <summary>Adds what a user did to a call's timeline, whether or not the call is over.</summary>
    public void Note(CallRecord call, string kind, User user, string? text = null)
    {
        if (switchboard.Find(call.Id) is { } live)
        {
            switchboard.Send(live, new Note(kind, user.Name, text));
        }
        else
        {
            log.Add(call, new CallEvent(loop.Time.GetUtcNow(), kind, user.Name, text));
        }
    }

    // A caller on the callback list must be reachable while the database is unavailable.
    private async Task<CallRecord?> LoggedAsync(string id)
    {
        try
        {
            return await history.FindAsync(id);
        }
        catch (Exception error) when (Store.IsOutage(error) && callbacks.Find(id) is { } listed)
        {
            return listed.Call;
        }
    }
}
