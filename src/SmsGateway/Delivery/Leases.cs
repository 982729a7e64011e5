using System.Collections.Concurrent;
using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.SmsGateway.Delivery;

/// <summary>Keeps two instances from delivering one text. The lease of an instance that has died lapses.</summary>
internal sealed class Leases(Store store, SharedValues values)
{
    private static readonly TimeSpan Term = TimeSpan.FromSeconds(8);

    private readonly string _us = Tokens.New();
    private readonly ConcurrentDictionary<string, bool> _held = [];

    /// <returns>
    /// False if another instance has the text. If the database does not answer, it is delivered, at the risk of a duplicate.
    /// </returns>
    public async Task<bool> TryDeliverAsync(string textId, Func<Task> deliver)
    {
        var name = $"delivering {textId}";
        if (store.IsShared && await values.ClaimAsync(name, _us, Term, TimeSpan.FromSeconds(1)) is { } holder && holder != _us)
        {
            return false;
        }

        try
        {
            _held[name] = true;
            await deliver();
            return true;
        }
        finally
        {
            _held.TryRemove(name, out _);
        }
    }

    /// <summary>To be called every few seconds.</summary>
    public void Renew()
    {
        if (!store.IsShared)
        {
            return;
        }

        foreach (var name in _held.Keys)
        {
            values.Set(name, _us, Term);
        }
    }
}
