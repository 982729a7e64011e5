using Ng911.Sip;

namespace Ng911.Emergency;

/// <summary>
/// Values that lapse once they have gone unset for a time. When full, the stalest gives way. Used on the loop only.
/// </summary>
public sealed class SoftState<T>(EventLoop loop, TimeSpan lifetime, int capacity = 500_000)
    where T : class
{
    private readonly Dictionary<string, LinkedListNode<Entry>> _byKey = [];
    private readonly LinkedList<Entry> _stalestFirst = [];

    public bool IsEmpty
    {
        get
        {
            loop.AssertOnLoop();
            DropLapsed();
            return _byKey.Count == 0;
        }
    }

    /// <summary>Finds a value and forgets it.</summary>
    public T? Take(string key)
    {
        var value = Find(key);
        if (_byKey.Remove(key, out var node))
        {
            _stalestFirst.Remove(node);
        }

        return value;
    }

    public T? Find(string key)
    {
        loop.AssertOnLoop();
        DropLapsed();
        return _byKey.GetValueOrDefault(key)?.Value.Value;
    }

    public void Set(string key, T value)
    {
        loop.AssertOnLoop();
        if (_byKey.Remove(key, out var old))
        {
            _stalestFirst.Remove(old);
        }

        _byKey[key] = _stalestFirst.AddLast(new Entry(key, value, loop.Elapsed));
        DropLapsed();
    }

    private void DropLapsed()
    {
        while (_stalestFirst.First is { Value: var stalest }
            && (loop.Elapsed - stalest.SetAt >= lifetime || _byKey.Count > capacity))
        {
            _byKey.Remove(stalest.Key);
            _stalestFirst.RemoveFirst();
        }
    }

    private readonly record struct Entry(string Key, T Value, TimeSpan SetAt);
}
