using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// Values that expire a fixed time after they were last set. When it is full, the oldest is dropped. Used on the loop only.
/// </summary>
public sealed class SoftState<T>(EventLoop loop, TimeSpan lifetime, int capacity = 500_000)
    where T : class
{
    private readonly Dictionary<string, LinkedListNode<Entry>> _byKey = [];
    private readonly LinkedList<Entry> _oldestFirst = [];

    public bool IsEmpty
    {
        get
        {
            loop.AssertOnLoop();
            DropExpired();
            return _byKey.Count == 0;
        }
    }

    /// <summary>Removes a value and returns it.</summary>
    public T? Take(string key)
    {
        var value = Find(key);
        if (_byKey.Remove(key, out var node))
        {
            _oldestFirst.Remove(node);
        }

        return value;
    }

    public T? Find(string key)
    {
        loop.AssertOnLoop();
        DropExpired();
        return _byKey.GetValueOrDefault(key)?.Value.Value;
    }

    public void Set(string key, T value)
    {
        loop.AssertOnLoop();
        if (_byKey.Remove(key, out var old))
        {
            _oldestFirst.Remove(old);
        }

        _byKey[key] = _oldestFirst.AddLast(new Entry(key, value, loop.Elapsed));
        DropExpired();
    }

    private void DropExpired()
    {
        while (_oldestFirst.First is { Value: var oldest }
            && (loop.Elapsed - oldest.SetAt >= lifetime || _byKey.Count > capacity))
        {
            _byKey.Remove(oldest.Key);
            _oldestFirst.RemoveFirst();
        }
    }

    private readonly record struct Entry(string Key, T Value, TimeSpan SetAt);
}
