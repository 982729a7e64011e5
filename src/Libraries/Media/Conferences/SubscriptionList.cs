using System.Collections.Immutable;

namespace Ng911.Media;

/// <summary>Handlers that any thread may add or remove while the media thread calls them.</summary>
internal sealed class SubscriptionList<THandler>
{
    private ImmutableArray<Subscription> _all = [];

    public ImmutableArray<Subscription> All => _all;

    /// <summary>Adds a handler until the result is disposed.</summary>
    public IDisposable Add(THandler handler)
    {
        var subscription = new Subscription(this, handler);
        ImmutableInterlocked.Update(ref _all, all => all.Add(subscription));
        return subscription;
    }

    public sealed class Subscription(SubscriptionList<THandler> list, THandler handler) : IDisposable
    {
        public THandler Handler => handler;

        public void Dispose() => ImmutableInterlocked.Update(ref list._all, all => all.Remove(this));
    }
}
