using System.Net;

namespace Ng911.Sip;

/// <summary>
/// Limits accepted connections. Strangers have a small pool of their own, in which a new connection evicts an old one, so idle
/// connections cannot lock out a trunk or a phone that has yet to register. Safe from any thread.
/// </summary>
internal sealed class ConnectionLimits(SipStackOptions options, Strangers strangers, TimeProvider time) : IDisposable
{
    private const int MaxPerStranger = 32;

    // Long enough for a phone to register, after which it is no longer a stranger.
    private static readonly TimeSpan StrangerLifetime = TimeSpan.FromSeconds(60);
    private static readonly TimeSpan SweepInterval = TimeSpan.FromSeconds(10);

    private readonly int _maxStrangers = Math.Clamp(options.MostConnections / 4, 1, 256);
    private readonly Lock _lock = new();
    private readonly Dictionary<IPAddress, int> _perAddress = [];
    private readonly List<(TcpFlow Flow, long AcceptedAt)> _pool = [];
    private ITimer? _sweeper;
    private int _count;

    /// <returns>False, with nothing counted, for a connection that is one too many.</returns>
    public bool TryAdd(TcpFlow flow)
    {
        var address = flow.Remote.Address;
        lock (_lock)
        {
            var held = _perAddress.GetValueOrDefault(address);
            var hasRoom = held < options.MostConnectionsPerAddress
                && (strangers.Include(address) ? TryAddStranger(flow, held) : _count - _pool.Count < options.MostConnections);
            if (hasRoom)
            {
                _perAddress[address] = held + 1;
                _count++;
            }

            return hasRoom;
        }
    }

    public void Remove(TcpFlow flow)
    {
        lock (_lock)
        {
            _count--;
            _pool.RemoveAll(each => each.Flow == flow);
            if (--_perAddress[flow.Remote.Address] == 0)
            {
                _perAddress.Remove(flow.Remote.Address);
            }
        }
    }

    public void Dispose() => _sweeper?.Dispose();

    private bool TryAddStranger(TcpFlow flow, int held)
    {
        if (held >= MaxPerStranger || !strangers.MayConnect(flow.Remote.Address, flow.Remote.Transport))
        {
            strangers.NoteDropped();
            return false;
        }

        Sweep();
        var open = _pool.FindAll(each => !each.Flow.IsAborted);
        if (open.Count >= _maxStrangers)
        {
            // Evicts the oldest connection of the address that has the most.
            open.GroupBy(each => each.Flow.Remote.Address).MaxBy(group => group.Count())!.First().Flow.Abort();
            strangers.NoteDropped();
        }

        _pool.Add((flow, time.GetTimestamp()));
        _sweeper ??= time.CreateTimer(_ => Sweep(), null, SweepInterval, SweepInterval);
        return true;
    }

    private void Sweep()
    {
        lock (_lock)
        {
            _pool.RemoveAll(each => !strangers.Include(each.Flow.Remote.Address));
            foreach (var (flow, _) in _pool.FindAll(each => time.GetElapsedTime(each.AcceptedAt) > StrangerLifetime))
            {
                flow.Abort();
            }
        }
    }
}
