namespace Ng911.Sip;

/// <summary>Something that an <see cref="EventLoop"/> will do later, unless it is cancelled.</summary>
public sealed class Alarm
{
    private readonly AlarmQueue _queue;
    private Action? _action;

    internal Alarm(AlarmQueue queue, TimeSpan due, long order, Action action) =>
        (_queue, Due, Order, _action) = (queue, due, order, action);

    public bool IsSet => _action is not null;

    internal TimeSpan Due { get; }

    internal long Order { get; }

    public void Cancel() => Take();

    internal Action? Take()
    {
        var action = Interlocked.Exchange(ref _action, null);
        if (action is not null)
        {
            _queue.Remove(this);
        }

        return action;
    }
}

/// <summary>
/// Alarms ordered by due time, then by when they were set. Most are timeouts that are cancelled within milliseconds, so a
/// cancelled alarm is removed at once.
/// </summary>
internal sealed class AlarmQueue
{
    private readonly Lock _lock = new();
    private readonly SortedSet<Alarm> _alarms = new(Comparer<Alarm>.Create(
        (one, other) => one.Due == other.Due ? one.Order.CompareTo(other.Order) : one.Due.CompareTo(other.Due)));

    private long _added;

    public Alarm? First
    {
        get
        {
            lock (_lock)
            {
                return _alarms.Min;
            }
        }
    }

    public Alarm Add(TimeSpan due, Action action)
    {
        lock (_lock)
        {
            var alarm = new Alarm(this, due, _added++, action);
            _alarms.Add(alarm);
            return alarm;
        }
    }

    /// <summary>May be called from any thread, as when a service stops.</summary>
    public void Remove(Alarm alarm)
    {
        lock (_lock)
        {
            _alarms.Remove(alarm);
        }
    }
}
