using System.Collections.Concurrent;
using System.Net;
using System.Net.NetworkInformation;
using System.Net.Sockets;
using DnsClient;

namespace Ng911.Sip;

/// <summary>
/// Resolves a URI's host name by NAPTR, SRV and address records (RFC 3263 §4). A cached answer is returned at once and refreshed
/// in the background. It is kept through a DNS outage, so only the first request to a name waits.
/// </summary>
internal sealed class ServerLocator(IReadOnlyList<IPEndPoint> servers, TimeProvider time)
{
    private const int MaxNames = 10_000;
    private static readonly TimeSpan QueryTimeout = TimeSpan.FromMilliseconds(500);
    private static readonly TimeSpan RenewAfter = TimeSpan.FromSeconds(5);

    private static readonly (SipTransport Transport, string Naptr, string Srv)[] Services =
    [
        (SipTransport.Udp, "SIP+D2U", "_sip._udp"),
        (SipTransport.Tcp, "SIP+D2T", "_sip._tcp"),
        (SipTransport.Tls, "SIPS+D2T", "_sips._tcp"),
    ];

    private readonly ConcurrentDictionary<string, (Task<Server[]> Servers, long At)> _known = new();

    // The client keeps each record for as long as its TTL says.
    private readonly Lazy<LookupClient> _dns = new(() => new LookupClient(new LookupClientOptions([.. servers])
    {
        AutoResolveNameServers = servers.Count == 0,
        Timeout = QueryTimeout,

        // One lost datagram must not divert a call. With several servers, asking the next one is the retry.
        Retries = servers.Count > 1 ? 0 : 1,
        UseRandomNameServer = false,
    }));

    /// <summary>The servers in the order to try them, shuffled by weight on each call (RFC 2782).</summary>
    public async Task<IReadOnlyList<NextHop>> LocateAsync(SipUri uri)
    {
        var key = $"{uri.Scheme} {uri.Host} {uri.Port} {uri.Parameters["transport"]}";
        if (_known.Count > MaxNames)
        {
            _known.Clear();
        }

        var isKnown = _known.TryGetValue(key, out var known);
        if (!isKnown
            || (known.Servers.IsCompleted && (known.Servers.Result.Length == 0 || time.GetElapsedTime(known.At) > RenewAfter)))
        {
            var hasEarlier = isKnown && known.Servers.Result.Length > 0;
            var finding = Task.Run(() => FindAsync(uri, hasEarlier));
            _known[key] = known = (hasEarlier ? known.Servers : finding, time.GetTimestamp());
            _ = KeepAsync(key, finding);
        }

        return
        [
            .. (await known.Servers.ConfigureAwait(false))
                .OrderBy(
                    server =>
                        (server.Order, server.Priority, -Math.Log(1 - Random.Shared.NextDouble()) / (server.Weight + 0.001)))
                .Select(server => server.Hop),
        ];
    }

    private async Task KeepAsync(string key, Task<Server[]> finding)
    {
        if ((await finding.ConfigureAwait(false)).Length > 0)
        {
            _known[key] = (finding, time.GetTimestamp());
        }
    }

    private static bool IsFailure(Exception error) =>
        error is DnsResponseException or OperationCanceledException or ArgumentException
        or NetworkInformationException or AggregateException or InvalidOperationException or SocketException or TimeoutException;

    private async Task<Server[]> FindAsync(SipUri uri, bool hasEarlier)
    {
        Server[] found = [];
        try
        {
            found = uri.Port is null && uri.Host.Contains('.') ? await ByServiceRecordsAsync(uri) : [];
        }
        catch (Exception error) when (IsFailure(error))
        {
            // DNS did not answer. The name may be in the hosts file, but an earlier SRV answer is better than that.
            if (hasEarlier)
            {
                return [];
            }
        }

        return found.Length > 0
            ? found
            : [.. (await AddressesOfAsync(uri.Host)).Select(address => new Server(NextHop.Of(uri, address)))];
    }

    private async Task<Server[]> ByServiceRecordsAsync(SipUri uri)
    {
        var isFixed = uri.Parameters.Has("transport") || uri.Scheme == "sips";
        var usable = Services.Where(service => !isFixed || service.Transport == NextHop.TransportOf(uri)).ToList();
        var pointers = uri.Parameters.Has("transport")
            ? []
            : (await _dns.Value.QueryAsync(uri.Host, QueryType.NAPTR)).Answers.NAPtrRecords();
        List<(SipTransport Transport, string Name)> names =
        [
            .. from pointer in pointers
               from service in usable
               where pointer.Services.Equals(service.Naptr, StringComparison.OrdinalIgnoreCase)
               orderby pointer.Order, pointer.Preference
               select (service.Transport, pointer.Replacement.Value),
        ];
        List<Server> found = [];
        var sought = names.Count > 0 ? names : usable.Select(service => (service.Transport, $"{service.Srv}.{uri.Host}"));
        foreach (var (order, (transport, name)) in sought.Index())
        {
            var records = (await _dns.Value.QueryAsync(name, QueryType.SRV)).Answers.SrvRecords();
            foreach (var record in records.Where(record => record.Port > 0))
            {
                foreach (var address in await AddressesOfAsync(record.Target.Value))
                {
                    // RFC 5922 §4: a certificate must name the domain that was asked for, and not the server that DNS chose.
                    var endPoint = new SipEndPoint(transport, new(address, record.Port));
                    var hop = new NextHop(endPoint, isFixed || transport != SipTransport.Udp) { Host = uri.Host };
                    found.Add(new Server(hop, order, record.Priority, record.Weight));
                }
            }
        }

        return [.. found];
    }

    private async Task<IPAddress[]> AddressesOfAsync(string host)
    {
        try
        {
            if (servers.Count == 0)
            {
                return await Dns.GetHostAddressesAsync(host.TrimEnd('.')).WaitAsync(4 * QueryTimeout, time);
            }

            var answers = await Task.WhenAll(
                _dns.Value.QueryAsync(host, QueryType.A), _dns.Value.QueryAsync(host, QueryType.AAAA));
            return [.. answers.SelectMany(answer => answer.Answers.AddressRecords()).Select(record => record.Address)];
        }
        catch (Exception error) when (IsFailure(error))
        {
            return [];
        }
    }

    private sealed record Server(NextHop Hop, int Order = 0, int Priority = 0, int Weight = 0);
}
