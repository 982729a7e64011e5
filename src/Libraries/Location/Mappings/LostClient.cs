using System.Net.Security;
using Ng911.Location.Mappings;

namespace Ng911.Location;

/// <summary>Asks LoST servers (RFC 5222) where a call should go. Safe to share between threads.</summary>
/// <param name="servers">Servers that hold the same data, the preferred one first.</param>
/// <param name="tls">For https; null trusts the system's authorities and shows no certificate.</param>
public sealed class LostClient(IReadOnlyList<Uri> servers, TimeProvider time, SslClientAuthenticationOptions? tls) : IDisposable
{
    private static readonly TimeSpan WarmUpTimeout = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan LongestLimit = TimeSpan.FromHours(1);

    private readonly Uri[] _servers = [.. servers];
    private readonly LostTransport _transport = new(tls, time);

    public LostClient(IReadOnlyList<Uri> servers, TimeProvider time)
        : this(servers, time, null)
    {
    }

    /// <summary>Maps the place's shape or, if it has none, its address. Returns within <paramref name="limit"/>.</summary>
    /// <exception cref="OperationCanceledException">Only for <paramref name="cancellation"/>.</exception>
    public Task<LostAnswer> FindServiceAsync(
        Place place, string service, TimeSpan limit, CancellationToken cancellation = default) =>
        AskAsync(LostQuery.For(place, service), limit, cancellation);

    /// <summary>
    /// The same for <c>urn:service:sos</c>, with <see cref="LostAnswer.Validation"/> and <see cref="LostAnswer.Match"/>.
    /// </summary>
    public Task<LostAnswer> MatchAsync(Place place, TimeSpan limit, CancellationToken cancellation = default) =>
        AskAsync(
            LostQuery.For(place, "urn:service:sos") is { } query ? query with { WantsMatch = true } : null, limit, cancellation);

    /// <summary>Runs the call path's code once and connects to each server, so that the first call waits for neither.</summary>
    public async Task WarmUpAsync(CancellationToken cancellation)
    {
        // This bounds the start of a real process, so it runs on the real clock.
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        deadline.CancelAfter(WarmUpTimeout);
        var connecting = Task.WhenAll(_servers.Select(server => _transport.ConnectAsync(server, deadline.Token)));
        WarmUp.Run();
        await connecting;
    }

    public void Dispose() => _transport.Dispose();

    internal async Task<LostAnswer> AskAsync(LostQuery? query, TimeSpan limit, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        if (query is null)
        {
            return new LostAnswer { Fault = "the place has neither a valid shape nor an address" };
        }

        if (_servers.Length == 0 || limit <= TimeSpan.Zero)
        {
            return LostAnswer.Unavailable(_servers.Length == 0 ? "no LoST server is configured" : "no time was left to ask");
        }

        using var finished = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        try
        {
            var answer = await AskInTurnAsync(query, limit < LongestLimit ? limit : LongestLimit, finished.Token);
            cancellation.ThrowIfCancellationRequested();
            return answer;
        }
        finally
        {
            await finished.CancelAsync();
        }
    }

    private static LostAnswer? FirstDefinite(List<Task<LostAnswer>> asked) =>
        asked.Find(attempt => attempt is { IsCompleted: true, Result.IsUnavailable: false })?.Result;

    // Each server gets an equal share of the limit. After that the next is asked too, but a late answer is still accepted. A
    // single server is asked again on a new connection, in case a firewall has silently dropped the pooled one.
    private async Task<LostAnswer> AskInTurnAsync(LostQuery query, TimeSpan limit, CancellationToken finished)
    {
        var turns = Math.Max(2, _servers.Length);
        var deadline = Task.Delay(limit, time, finished);
        List<Task<LostAnswer>> asked = [];
        for (var turn = 0; turn < turns && !deadline.IsCompleted; turn++)
        {
            var isRepeat = turn == _servers.Length;
            var endOfTurn = turn == turns - 1 ? deadline : Task.Delay(limit / turns, time, finished);
            if (!isRepeat || !asked[0].IsCompleted)
            {
                asked.Add(_transport.AskAsync(_servers[isRepeat ? 0 : turn], query, onNewConnection: isRepeat, finished));
            }

            while (true)
            {
                // Taken before looking for an answer, so that one arriving in between is not missed.
                Task[] pending = [.. asked.Where(attempt => !attempt.IsCompleted)];
                if (FirstDefinite(asked) is { } definite)
                {
                    return definite;
                }

                var isNextDue = turn < _servers.Length - 1 && asked[^1].IsCompleted;
                if (pending.Length == 0 || isNextDue || endOfTurn.IsCompleted || deadline.IsCompleted)
                {
                    break;
                }

                await Task.WhenAny([.. pending, endOfTurn, deadline]);
            }
        }

        // If this process stalled, an answer that arrived in time may still be queued behind this continuation.
        await Task.Yield();
        if (FirstDefinite(asked) is { } queued)
        {
            return queued;
        }

        var faults = _servers.Zip(asked, (server, attempt) =>
            $"{server.Authority}: {(attempt is { IsCompleted: true, Result.Fault: { } fault } ? fault : "no answer in time")}");
        return LostAnswer.Unavailable(OneLine.Join("; ", faults) ?? "no answer in time");
    }
}
