using Dapper;
using Ng911.Emergency;

namespace Ng911.SmsGateway.Texts;

/// <summary>The texts that no PSAP has yet taken, in order for each texter, and the texters themselves. All on disk.</summary>
internal sealed class TextQueue(TextDatabase database, TimeProvider time)
{
    private const string KeepTexter = """
        INSERT INTO texters (id, name, own_uri, network, address, dialled, heard_at)
        VALUES (@Id, @Name, @OwnUri, @Network, @Address, @Dialled, @Now)
        ON CONFLICT (id) DO UPDATE
        SET own_uri = @OwnUri, network = @Network, address = @Address, dialled = @Dialled, heard_at = @Now
        """;

    private static readonly TimeSpan Retention = TimeSpan.FromDays(7);

    /// <summary>Raised with a texter's id once something of theirs has been committed.</summary>
    public event Action<string>? Added;

    private long Now => time.GetUtcNow().ToUnixTimeMilliseconds();

    /// <summary>Adds one texter's texts, all or none.</summary>
    /// <returns>False if they had been added before.</returns>
    public async Task<bool> AddAsync(IReadOnlyList<QueuedText> texts)
    {
        var texter = texts[0].Texter;
        var added = await database.WriteAsync(async transaction =>
        {
            // This also locks the texter's row, so that two instances cannot hand out the same turn.
            await transaction.Connection!.ExecuteAsync(KeepTexter, RowOf(texter), transaction);
            return await transaction.Connection!.ExecuteAsync(
                """
                INSERT INTO texts (id, texter, turn, service, body, place, undelivered, fault, accepted_at)
                VALUES (
                    @Id, @Texter, (SELECT COALESCE(MAX(turn), 0) + 1 FROM texts WHERE texter = @Texter AND delivered_at IS NULL),
                    @Service, @Body, @Place, @Undelivered, @Fault, @AcceptedAt)
                ON CONFLICT (id) DO NOTHING
                """,
                texts.Select(Row.Of),
                transaction);
        });
        Added?.Invoke(texter.Id);
        return added > 0;
    }

    /// <summary>Stores someone whom we text first, so that a delivery failure can be reported.</summary>
    public Task RememberAsync(Texter texter) => database.ExecuteAsync(KeepTexter, RowOf(texter));

    /// <summary>The oldest undelivered text of a texter, or null.</summary>
    public async Task<QueuedText?> NextAsync(string texter)
    {
        var rows = await database.QueryAsync<Row>(
            "SELECT * FROM texts WHERE texter = @texter AND delivered_at IS NULL ORDER BY turn LIMIT 1", new { texter });
        return rows is [var row] && await FindAsync(texter) is { } sender ? row.ToText(sender) : null;
    }

    public Task<IReadOnlyList<string>> WaitingTextersAsync() =>
        database.QueryAsync<string>("SELECT DISTINCT texter FROM texts WHERE delivered_at IS NULL");

    public Task RemoveAsync(QueuedText text) => database.ExecuteAsync(
        "UPDATE texts SET delivered_at = @Now, body = NULL, place = NULL WHERE id = @Id", new { text.Id, Now });

    /// <summary>Notes that a texter is being told of a delay. One notice covers all that they have waiting.</summary>
    /// <returns>False if they have no text waiting, or have been told already.</returns>
    public async Task<bool> MarkWarnedAsync(Texter texter) => 0 < await database.ExecuteAsync(
        """
        UPDATE texts SET warned_at = @Now
        WHERE texter = @Id AND delivered_at IS NULL AND body IS NOT NULL AND warned_at IS NULL
        """,
        new { texter.Id, Now });

    public async Task<Texter?> FindAsync(string id) =>
        (await database.QueryAsync<Texter>("SELECT * FROM texters WHERE id = @id", new { id })).SingleOrDefault();

    /// <summary>There may be several: SIP clients of different domains can share a user name.</summary>
    public Task<IReadOnlyList<Texter>> NamedAsync(string name) =>
        database.QueryAsync<Texter>("SELECT * FROM texters WHERE name = @name", new { name });

    /// <summary>Drops what is too old to matter. The record of a conversation is the PSAP's to keep.</summary>
    public Task ForgetOldAsync() => database.ExecuteAsync(
        """
        DELETE FROM texts WHERE delivered_at < @before;
        DELETE FROM receipts WHERE sent_at < @before;
        DELETE FROM conversations WHERE active_at < @before;
        DELETE FROM texters WHERE heard_at < @before AND id NOT IN (SELECT texter FROM texts);
        """,
        new { before = (time.GetUtcNow() - Retention).ToUnixTimeMilliseconds() });

    private object RowOf(Texter texter) =>
        new { texter.Id, texter.Name, texter.OwnUri, texter.Network, texter.Address, texter.Dialled, Now };

    private sealed class Row
    {
        public required string Id { get; init; }

        public required string Texter { get; init; }

        public required string Service { get; init; }

        public string? Body { get; init; }

        public string? Place { get; init; }

        public string? Undelivered { get; init; }

        public string? Fault { get; init; }

        public long AcceptedAt { get; init; }

        public long? WarnedAt { get; init; }

        public static Row Of(QueuedText text) => new()
        {
            Id = text.Id,
            Texter = text.Texter.Id,
            Service = text.Service.Name,
            Body = text.Body,
            Place = TextDatabase.Write(text.Place),
            Undelivered = text.Undelivered,
            Fault = text.Fault,
            AcceptedAt = text.AcceptedAt.ToUnixTimeMilliseconds(),
        };

        public QueuedText ToText(Texter sender) => new(Id, sender, DateTimeOffset.FromUnixTimeMilliseconds(AcceptedAt))
        {
            Service = ServiceUrn.Read(Service) ?? ServiceUrn.Sos,
            Body = Body,
            Place = TextDatabase.ReadPlace(Place),
            Undelivered = Undelivered,
            Fault = Fault,
            IsWarnedOf = WarnedAt is not null,
        };
    }
}
