using Ng911.Psapd.Availability;
using Ng911.Psapd.Callbacks;
using Ng911.Psapd.Calls;

namespace Ng911.Psapd.Api;

/// <summary>Everything that is going on. Each is whole, so a reader that has missed some needs only the latest.</summary>
internal sealed record BoardView(
    IReadOnlyList<CallView> Calls,
    IReadOnlyList<CallTakerView> CallTakers,
    IReadOnlyList<CallbackView> Callbacks,
    IReadOnlyList<IncidentView> Incidents,
    DiversionView Diversion,
    IReadOnlyList<AlarmView> Alarms);

/// <summary>Makes one picture of the PSAP for each change, however many consoles are watching.</summary>
internal sealed class Board
{
    private readonly Exchange _exchange;
    private readonly Views _views;
    private readonly SupervisorAlarms _alarms;
    private readonly Func<DiversionView> _diversion;
    private TaskCompletionSource _outdated = new();
    private (BoardView View, TimeSpan MadeAt)? _latest;

    public Board(Exchange exchange, Views views, Diversion diversion, Neighbours neighbours, SupervisorAlarms alarms)
    {
        _alarms = alarms;
        (_exchange, _views, _diversion) = (exchange, views, () => DiversionView.Of(diversion, neighbours));
        exchange.Loop.Run(() =>
        {
            exchange.Switchboard.Changed += Outdate;
            exchange.Texts.Changed += Outdate;
            exchange.Roster.Changed += Outdate;
            exchange.Callbacks.Changed += Outdate;
            diversion.Changed += Outdate;
            alarms.Changed += Outdate;
            exchange.Incidents.Changed += _ => Outdate();
        });
    }

    /// <summary>The picture, and a task that completes when it no longer holds.</summary>
    public Task<(BoardView View, Task Outdated)> SeeAsync() => _exchange.Loop.InvokeAsync(() =>
    {
        // Incidents lapse with time alone, which raises no event.
        if (_latest is { } old && _exchange.Loop.Elapsed - old.MadeAt > TimeSpan.FromMinutes(1))
        {
            Outdate();
        }

        if (_latest is null)
        {
            _outdated = new(TaskCreationOptions.RunContinuationsAsynchronously);
            _latest = (Picture(), _exchange.Loop.Elapsed);
        }

        return (_latest.Value.View, _outdated.Task);
    });

    private BoardView Picture() => new(
        [.. _exchange.Live.Select(call => _views.Of(call.Record))],
        [.. _exchange.Roster.All.OrderBy(callTaker => callTaker.Name, StringComparer.Ordinal).Select(Views.Of)],
        [.. _exchange.Callbacks.Entries.Take(CallbackList.MostShown).Select(_views.Of)],
        [.. _exchange.Incidents.Open.Select(Views.Of)],
        _diversion(),
        _alarms.All);

    private void Outdate()
    {
        _latest = null;
        _outdated.TrySetResult();
    }
}
