using Microsoft.AspNetCore.Http;
using Ng911.Psapd.Calls;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Api;

/// <summary>
/// Takes an HTTP request onto the loop, where calls live, and checks that its user may touch the call that it names.
/// </summary>
internal sealed class CallAccess(Exchange exchange)
{
    public Exchange Exchange => exchange;

    public CallTaker CallTakerOf(User user) => exchange.Roster.Of(user.Account);

    public Task<IResult> OnLoopAsync(Func<IResult> action) => exchange.Loop.InvokeAsync(action);

    public Task<IResult> OnLoopAsync(Func<Task<IResult>> action) => exchange.Loop.InvokeAsync(action).Unwrap();

    /// <summary>A call in progress, for any signed-in user.</summary>
    public Task<IResult> LiveAsync(string id, Func<Call, Task<IResult>> action) =>
        OnLoopAsync(async () => exchange.Switchboard.Find(id) is { } call ? await action(call) : Refusals.NoSuchCall);

    /// <summary>A call in progress, for a supervisor or someone who is on it.</summary>
    public Task<IResult> ControlAsync(string id, User user, Func<Call, Task<IResult>> action) => LiveAsync(id, async call =>
        user.IsSupervisor || call.Legs.Any(leg => leg.CallTaker?.Name == user.Name)
            ? await action(call)
            : Problems.Of(403, "Only a supervisor or someone on the call may do that."));

    public Task<IResult> ControlAsync(string id, User user, Func<Call, IResult> action) =>
        ControlAsync(id, user, call => Task.FromResult(action(call)));

    /// <summary>A call in progress or in the log.</summary>
    public Task<IResult> RecordAsync(string id, Func<CallRecord, Task<IResult>> action) => OnLoopAsync(async () =>
        (exchange.FindLive(id)?.Record ?? await LoggedAsync(id)) is { } record
            ? await action(record)
            : Problems.Of(404, "There is no such call."));

    public Task<IResult> RecordAsync(string id, Func<CallRecord, IResult> action) =>
        RecordAsync(id, call => Task.FromResult(action(call)));

    /// <summary>Adds what a user did to a call's timeline, whether or not the call is over.</summary>
    public void Note(CallRecord call, string kind, User user, string? text = null)
    {
        exchange.Log.Add(call, new CallEvent(exchange.Now, kind, user.Name, text));
        exchange.FindLive(call.Id)?.Touch();
    }

    // A caller on the callback list must be reachable while the database is away.
    private async Task<CallRecord?> LoggedAsync(string id)
    {
        try
        {
            return await exchange.Log.History.FindAsync(id);
        }
        catch (Exception error)
            when (Platform.Storage.Store.IsOutage(error) && exchange.Callbacks.Entries.Any(entry => entry.Call.Id == id))
        {
            return exchange.Callbacks.Entries.First(entry => entry.Call.Id == id).Call;
        }
    }
}
