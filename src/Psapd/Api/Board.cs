using Ng911.Psapd.Availability;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Psapd.Interactions;
using Ng911.Sip;

namespace Ng911.Psapd.Api;

/// <summary>A full snapshot of the PSAP, so a reader that has missed some needs only the latest.</summary>
internal sealed record BoardView(
    IReadOnlyList<CallView> Calls,
    IReadOnlyList<CallTakerView> CallTakers,
    IReadOnlyList<CallbackView> Callbacks,
    IReadOnlyList<IncidentView> Incidents,
    DiversionView Diversion,
    IReadOnlyList<AlarmView> Alarms);

/// <summary>Makes one snapshot of the PSAP for each change, however many consoles are watching.</summary>
internal sealed class Board
{
    private readonly EventLoop _loop;
    private readonly Func<BoardView> _snapshot;
    private TaskCompletionSource _outdated = new();
    private (BoardView View, TimeSpan MadeAt)? _latest;

    public Board(
        EventLoop loop,
        Views views,
        Switchboard switchboard,
        Roster roster,
        CallbackList callbacks,
        IncidentBook incidents,
        Diversion diversion,
        Neighbours neighbours,
        SupervisorAlarms alarms)
    {
        _loop = loop;
        _snapshot = () => new BoardView(
            [.. switchboard.Open.Select(call => views.Of(call.Record))],
            [.. roster.All.OrderBy(callTaker => callTaker.Name, StringComparer.Ordinal).Select(Views.Of)],
            [.. callbacks.Entries.Take(CallbackList.MostShown).Select(views.Of)],
            [.. incidents.Open.Select(Views.Of)],
            DiversionView.Of(diversion, neighbours),
            alarms.All);
        loop.Run(() =>
        {
            switchboard.Updated += Outdate;
            roster.Changed += Outdate;
            callbacks.Changed += Outdate;
            incidents.Changed += _ => Outdate();
            diversion.Changed += Outdate;
            alarms.Changed += Outdate;
        });
    }

    /// <summary>The snapshot, and a task that completes when it is out of date.</summary>
    public Task<(BoardView View, Task Outdated)> SeeAsync() => _loop.InvokeAsync(() =>
    {
        // An incident expires with time, and no event is raised for that.
        if (_latest is { } old && _loop.Elapsed - old.MadeAt > TimeSpan.FromMinutes(1))
        {
            Outdate();
        }

        if (_latest is null)
        {
            _outdated = new(TaskCreationOptions.RunContinuationsAsynchronously);
            _latest = (_snapshot(), _loop.Elapsed);
        }

        return (_latest.Value.View, _outdated.Task);
    });

    private void Outdate()
    {
        _latest = null;
        _outdated.TrySetResult();
    }
}
