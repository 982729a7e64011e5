using Microsoft.Extensions.Logging;
using Ng911.Emergency;
using Ng911.Platform.Storage;
using Ng911.Sip;
using Ng911.SipHosting;

namespace Ng911.BorderGateway;

/// <summary>Carries a PSAP's callback (RFC 7090) to one of our phones or to a trunk, and never to any other host.</summary>
internal sealed partial class Callbacks(
    SipStack stack,
    Proxy proxy,
    Phones phones,
    Neighbours neighbours,
    RoutingOptions routing,
    Store store,
    ISharedState shared,
    ILogger<Callbacks> logger)
{
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(24);
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromMilliseconds(500);

    private readonly SoftState<SipUri> _recentCallers = new(stack.Loop, Lifetime);

    // The connection of each trunk that is behind NAT, by the trunk's URI. Such a trunk can be reached on no other connection.
    private readonly SoftState<SipEndPoint> _connections = new(stack.Loop, Lifetime, capacity: 10_000);

    /// <summary>Notes which trunk leads back to a caller.</summary>
    public void Remember(CallerIdentity caller, CarrierTrunk trunk, ServerTransaction call)
    {
        var returnUri = trunk.Address ?? call.ReturnAddress.ToUri();
        if (trunk.Address is null && call.Source.Transport != SipTransport.Udp && call.IsFromBehindNat)
        {
            _connections.Set(returnUri.ToString(), call.Source);
        }

        foreach (var address in caller.Addresses)
        {
            _recentCallers.Set(address.Key, returnUri);
            if (store.IsShared)
            {
                shared.Set($"trunk {address.Key}", returnUri.ToString(), Lifetime);
            }
        }
    }

    public async Task CarryAsync(ServerTransaction transaction)
    {
        var request = transaction.Request;
        var callee = CallerAddress.Of(request.Uri, routing.Numbering);
        if (proxy.Begin(transaction) is not { } relay)
        {
            return;
        }

        var attempts = callee is null
            ? []
            : Attempts(relay, request, callee, await RecentTrunkAsync(callee), await BindingsAsync());
        SipResponse? response = null;
        foreach (var attempt in attempts)
        {
            response = await attempt;

            // The next phone is tried only if this one could not be reached.
            if (!response.IsLocal)
            {
                break;
            }
        }

        response ??= transaction.CreateResponse(404, "No phone or trunk leads to that caller");
        LogCarried(logger, request.CallId, response.Status, response.Reason);
        if (!response.IsSuccess)
        {
            relay.Fail(response);
        }
    }

    private async Task<SipUri?> RecentTrunkAsync(CallerAddress callee) => _recentCallers.Find(callee.Key)
        ?? (store.IsShared && await shared.FindAsync($"trunk {callee.Key}") is { } trunk ? SipUri.Read(trunk) : null);

    // The phone may have registered with another instance.
    private async Task<IEnumerable<Binding>> BindingsAsync()
    {
        var reading = store.IsShared ? phones.StoredAsync() : Task.FromResult<List<Binding>>([]);
        var stored = await Task.WhenAny(reading, Task.Delay(DatabaseTimeout)) == reading ? await reading : [];
        return phones.Registrar.Bindings.Concat(stored.Where(binding => binding.Expires > stack.Loop.Time.GetUtcNow()))
            .DistinctBy(binding => (binding.User, binding.Contact));
    }

    private IEnumerable<Task<SipResponse>> Attempts(
        Relay relay, SipRequest request, CallerAddress callee, SipUri? recentTrunk, IEnumerable<Binding> registered)
    {
        var bindings = registered.Where(binding => IsCallee(binding, callee, recentTrunk is not null)).ToList();
        foreach (var binding in bindings)
        {
            yield return relay.RetargetAsync(request, binding.Contact, binding.Peer);
        }

        if (bindings.Count == 0 && (recentTrunk ?? TrunkFor(callee)) is { } trunk)
        {
            yield return callee.Number is { } number
                ? relay.RetargetAsync(request, trunk.WithUser(number).With("user", "phone"), _connections.Find(trunk.ToString()))
                : relay.RouteViaAsync(request, trunk);
        }
    }

    // A carrier's alice@example.net is not our alice.
    private bool IsCallee(Binding binding, CallerAddress callee, bool calledByTrunk) => callee.Number is { } number
        ? routing.Numbering.ToE164(binding.User) == number
        : (callee.Uri as SipUri)?.User == binding.User && !calledByTrunk;

    private SipUri? TrunkFor(CallerAddress callee)
    {
        if (callee.Uri is SipUri { Address: { } address } uri && !stack.IsOurs(uri) && neighbours.TrunkOf(address) is { } named)
        {
            return named.Address ?? uri;
        }

        return callee.Number is null ? null : neighbours.Trunks.FirstOrDefault(trunk => trunk.Address is not null)?.Address;
    }

    [LoggerMessage(LogLevel.Information, "Callback {SipCallId}: {Status} {Reason}")]
    private static partial void LogCarried(ILogger logger, string sipCallId, int status, string reason);
}
