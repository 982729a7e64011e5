using System.Diagnostics.CodeAnalysis;

namespace Ng911.Sip;

/// <summary>
/// What is kept of finished transactions for 64·T1, to deal with late copies. At hundreds of calls a second there are tens of
/// thousands, so they hold no messages and need no alarm each. Used on the loop only.
/// </summary>
internal sealed class Remnants<T>(EventLoop loop)
{
    private readonly Dictionary<string, T> _values = [];
    private readonly Queue<(string Key, TimeSpan Until)> _oldestFirst = [];

    public int Count => _values.Count;

    public void Add(string key, T value)
    {
        _values[key] = value;
        _oldestFirst.Enqueue((key, loop.Elapsed + Timers.Timeout));
        if (_oldestFirst.Count == 1)
        {
            loop.After(Timers.Timeout, Sweep);
        }
    }

    public bool TryFind(string key, [MaybeNullWhen(false)] out T value) => _values.TryGetValue(key, out value);

    private void Sweep()
    {
        var now = loop.Elapsed;
        while (_oldestFirst.TryPeek(out var oldest) && oldest.Until <= now)
        {
            _values.Remove(_oldestFirst.Dequeue().Key);
        }

        if (_oldestFirst.TryPeek(out var next))
        {
            loop.After(next.Until - now, Sweep);
        }
    }
}
