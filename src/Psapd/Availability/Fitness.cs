using Ng911.Psapd.Distribution;
using Ng911.Psapd.Interactions;

namespace Ng911.Psapd.Availability;

/// <summary>
/// Whether anybody could answer a call. A PSAP that cannot read its accounts and phones, and has nobody signed on, must pass its
/// calls on and not queue them. Changed on the loop only.
/// </summary>
internal sealed class Fitness
{
    private readonly TaskCompletionSource _assessed = new();
    private readonly Roster _roster;
    private volatile string? _fault;
    private bool _lacksPhones;

    public Fitness(Roster roster)
    {
        _roster = roster;
        roster.Changed += Update;
    }

    public event Action? Changed;

    /// <summary>Completes when the phones have been read at the start, or that has failed or taken too long.</summary>
    public Task Assessed => _assessed.Task;

    /// <summary>Why calls are passed on; null while they are taken. May be read from any thread.</summary>
    public string? Fault => _fault;

    public void Assess(bool hasPhones)
    {
        _lacksPhones = !hasPhones;
        Update();
        _assessed.TrySetResult();
    }

    private void Update()
    {
        var fault = _lacksPhones && _roster.All.All(callTaker => callTaker.Status == CallTakerStatus.Offline)
            ? "the database cannot be read, so no call-taker can be reached"
            : null;
        if (fault != _fault)
        {
            _fault = fault;
            Changed?.Invoke();
        }
    }
}
