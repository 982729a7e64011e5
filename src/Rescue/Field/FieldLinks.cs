using System.Buffers.Text;
using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.Logging;
using Ng911.Platform;
using Ng911.Platform.Hosting;
using Ng911.Rescue.Operations;

namespace Ng911.Rescue.Field;

/// <summary>Someone in the field, in the operation that they were called out for.</summary>
internal sealed record Searcher(Operation Operation, Participant Participant)
{
    public string Id => Participant.Person.Id;

    public Team? Team => Operation.TeamWith(Id);

    public string Tracker => TrackerId.OfPerson(Id);
}

/// <summary>Each person's link to one operation. The link is the only credential, so it is signed and it expires.</summary>
internal sealed class FieldLinks(
    ServiceContext context, RescueOptions options, OperationStore store, TimeProvider time, ILogger<FieldLinks> logger)
{
    // Long enough for a phone to find a network and upload what it has buffered.
    private static readonly TimeSpan ValidAfterClosing = TimeSpan.FromDays(3);

    private readonly byte[] _secret = ServiceSecret.Load(context, logger);
    private readonly ConcurrentDictionary<(string Operation, string Person), DateTimeOffset> _seen = [];

    /// <summary>Short, because it is sent by SMS and may have to be typed into an app.</summary>
    public string TokenOf(string operation, string person) =>
        operation + Base64Url.EncodeToString(
            HMACSHA256.HashData(_secret, Encoding.UTF8.GetBytes($"{operation} {person}")).AsSpan(0, 12))
            .Replace('_', 'x').Replace('-', 'y');

    /// <summary>The token is in the fragment, so that no proxy logs it.</summary>
    public string PageOf(string operation, string person) => $"{UrlOf("field")}#{TokenOf(operation, person)}";

    public string UrlOf(string path) => $"{options.PublicUrl.AbsoluteUri.TrimEnd('/')}/{path}";

    /// <summary>Null if the token is forged or has expired.</summary>
    public async Task<Searcher?> HolderOfAsync(string token)
    {
        var operation = await store.FindAsync(token[..Math.Min(token.Length, OperationStore.IdLength)]);
        var participant = operation?.Participants.Find(called => Secrets.Match(token, TokenOf(operation.Id, called.Person.Id)));
        var hasExpired = time.GetUtcNow() - operation?.Closure?.At > ValidAfterClosing;
        return participant is null || hasExpired ? null : new(operation!, participant);
    }

    public void MarkPageOpen(Searcher searcher) => _seen[(searcher.Operation.Id, searcher.Id)] = time.GetUtcNow();

    /// <summary>When their page last fetched its briefing.</summary>
    public DateTimeOffset LastSeen(string operation, string person) => _seen.GetValueOrDefault((operation, person));
}
