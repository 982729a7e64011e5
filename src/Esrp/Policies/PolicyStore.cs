using Ng911.Platform;
using Ng911.Platform.Storage;

namespace Ng911.Esrp.Policies;

internal sealed record PolicyVersion(long Version, string Document, string Author, long CreatedAt)
{
    /// <summary>What is in force before any set has been stored.</summary>
    public static PolicyVersion None { get; } = new(0, "[]", "", 0);

    public DateTimeOffset Created => DateTimeOffset.FromUnixTimeMilliseconds(CreatedAt);
}

/// <summary>Every version of an ESRP's policies. Each is kept as its author wrote it.</summary>
internal sealed class PolicyStore(Store store, TimeProvider time)
{
    private const string Select = "SELECT version, document, author, created_at FROM policy_sets";

    public async Task<PolicyVersion> LatestAsync() =>
        (await QueryAsync($"{Select} ORDER BY version DESC LIMIT 1")).SingleOrDefault(PolicyVersion.None);

    public async Task<PolicyVersion?> FindAsync(long version) =>
        version == 0
            ? PolicyVersion.None
            : (await QueryAsync($"{Select} WHERE version = @version", new { version })).SingleOrDefault();

    public Task<IReadOnlyList<PolicyVersion>> HistoryAsync() => QueryAsync($"{Select} ORDER BY version");

    /// <param name="after">The version that this one is meant to follow.</param>
    /// <returns>Null if another has been stored since.</returns>
    /// <exception cref="InputException">The set has faults.</exception>
    public async Task<PolicyVersion?> AddAsync(string document, string origin, string author, long after)
    {
        PolicyReader.Read(document, origin);
        var version = new PolicyVersion(after + 1, document, author, time.GetUtcNow().ToUnixTimeMilliseconds());
        var added = await store.ExecuteAsync(
            """
            INSERT INTO policy_sets (version, document, author, created_at)
            SELECT @Version, @Document, @Author, @CreatedAt
            WHERE @Version = (SELECT COALESCE(MAX(version), 0) + 1 FROM policy_sets)
            ON CONFLICT DO NOTHING
            """,
            version);
        return added == 1 ? version : null;
    }

    private async Task<IReadOnlyList<PolicyVersion>> QueryAsync(string sql, object? values = null) =>
        store.Exists ? await store.QueryAsync<PolicyVersion>(sql, values) : [];
}
