using System.Net;

namespace Ng911.Sip;

/// <summary>
/// What a proxy remembers: calls in progress, the tokens of ended calls, and neighbours behind NAT. None of it is needed to relay
/// a request, so a restart loses no call. When a table is full, its older half is dropped. Used on the loop only.
/// </summary>
internal sealed class RecentDialogs
{
    private readonly Generations<(string CallId, string? CallerTag), ProxiedDialog> _live = new(50_000);
    private readonly Generations<ulong, bool> _ended = new(200_000);
    private readonly Generations<(IPAddress Claimed, IPAddress Real), bool> _behindNat = new(5000);

    public void Add(SipRequest invite, SipResponse answer, RouteToken token, RecordRoutes ours)
    {
        string[] upstream = [.. invite.Headers.Values("Record-Route")];
        var caller = new DialogEnd(invite.From.Tag, invite.Contact, upstream, token.Upstream)
        {
            OtherHosts = token.Upstream.IsPinned || IsReturnAddress(invite, token.Upstream) ? [] : [.. invite.ViaHosts],
        };
        var downstream = answer.Headers.Values("Record-Route").TakeWhile(route =>
            NameAddress.Read(route) is { } address && ours.Verify(address.Uri, invite.CallId, invite.From.Tag) is null);
        var callee = new DialogEnd(answer.To.Tag, answer.Contact, [.. downstream.Reverse()], token.Downstream);

        // A response does not show whether its sender is behind NAT, but earlier requests from that sender may have.
        var real = token.Downstream.EndPoint.Address;
        if (callee.NextHop?.Address is { } claimed && (_behindNat.Find((claimed, real)) || Nat.IsOutOfReach(claimed, real)))
        {
            callee.Hop = callee.Hop with { IsPinned = true };
        }

        _live.Set((invite.CallId, invite.From.Tag), new ProxiedDialog(token.Id, caller, callee));
    }

    public ProxiedDialog? Find(string callId, string? callerTag) => _live.Find((callId, callerTag));

    public bool HasEnded(RouteToken token) => _ended.Find(token.Id);

    /// <summary>Revokes a token, so that no more requests are relayed by it.</summary>
    public void End(ulong tokenId) => _ended.Set(tokenId, true);

    public void Remove(string callId, ProxiedDialog dialog) => _live.Remove((callId, dialog.Caller.Tag));

    public void NoteNat(ServerTransaction transaction)
    {
        if (Nat.ReturnUriOf(transaction.Request)?.Address is { } claimed)
        {
            _behindNat.Set((claimed, transaction.Source.Address), true);
        }
    }

    private static bool IsReturnAddress(SipRequest invite, Hop sender) =>
        sender.EndPoint.Address.Equals(Nat.ReturnUriOf(invite)?.Address);

    private sealed class Generations<TKey, TValue>(int size)
        where TKey : notnull
    {
        private Dictionary<TKey, TValue> _young = [];
        private Dictionary<TKey, TValue> _old = [];

        public TValue? Find(TKey key) => _young.TryGetValue(key, out var value) ? value : _old.GetValueOrDefault(key);

        public void Set(TKey key, TValue value)
        {
            if (_young.Count >= size)
            {
                (_old, _young) = (_young, []);
            }

            _young[key] = value;
        }

        public void Remove(TKey key)
        {
            _young.Remove(key);
            _old.Remove(key);
        }
    }
}
