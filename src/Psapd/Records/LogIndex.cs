using Dapper;
using Ng911.Platform.Storage;

namespace Ng911.Psapd.Records;

/// <summary>
/// Narrows a search of the log to the calls that may hold its text, by their trigrams. It may name too many, but never too few:
/// a call stays in <c>unindexed_calls</c>, and so is named, from each change until that change has been indexed.
/// </summary>
internal sealed class LogIndex(Store store)
{
    /// <summary>What is searched in a row of <c>calls</c>. The description of each of its locations is too.</summary>
    public const string TextOfCall = """
        lower(COALESCE(caller_key, '') || ' ' || COALESCE(caller_name, '') || ' ' || COALESCE(answered_by, '')
              || ' ' || call_id || ' ' || incident_id)
        """;

    private const int BatchSize = 1000;

    // More would not narrow a search further.
    private const int MostTrigramsSought = 100;

    /// <summary>Where more calls than this may match, reading from the latest backwards fills a page sooner.</summary>
    public int MostCandidates { get; init; } = 5000;

    /// <summary>Indexes some calls that have ended.</summary>
    /// <returns>Whether more may wait.</returns>
    public async Task<bool> AddSomeAsync()
    {
        await using var connection = await store.OpenAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        var changed = (await connection.QueryAsync<string>(
            $"""
            DELETE FROM unindexed_calls
            WHERE id IN (SELECT id FROM unindexed_calls
                         WHERE call NOT IN (SELECT id FROM calls WHERE outcome IS NULL)
                         ORDER BY id LIMIT {BatchSize})
            RETURNING call
            """,
            transaction: transaction)).ToArray();
        var texts = await connection.QueryAsync<(string Call, string Text, string? Location)>(
            $"""
            SELECT id, {TextOfCall}, lower(description)
            FROM calls LEFT JOIN call_locations ON call = id
            WHERE id {Stored.IsAmong(store, "@changed")}
            """,
            new { changed },
            transaction);

        // An entry is added, never replaced, so that of two instances the slower cannot undo the other's work.
        foreach (var rows in texts.GroupBy(row => row.Call))
        {
            var trigrams = rows.Select(row => row.Location ?? "").Append(rows.First().Text).SelectMany(Trigrams.Of).Distinct();
            await connection.ExecuteAsync(
                store.IsShared
                    ? "INSERT INTO indexed_calls (call, trigrams) VALUES (@call, @trigrams)"
                    : """
                      INSERT INTO indexed_calls (call) VALUES (@call);
                      INSERT INTO call_trigrams (rowid, trigrams) VALUES (last_insert_rowid(), @trigrams)
                      """,
                ValuesOf(rows.Key, [.. trigrams]),
                transaction);
        }

        await transaction.CommitAsync();
        return changed.Length == BatchSize;
    }

    /// <summary>SQL that selects the id of each call that may hold one of the texts; null if the index is of no help.</summary>
    /// <param name="texts">In the database's lower case.</param>
    public async Task<string?> CandidatesAsync(params string[] texts)
    {
        var sought = texts.Distinct().Select(text => Trigrams.Of(text).Distinct().Take(MostTrigramsSought).ToArray()).ToList();
        if (sought.Exists(trigrams => trigrams.Length == 0))
        {
            return null;
        }

        var candidates = string.Join(" UNION ALL ", sought.Select(Holding).Prepend("SELECT call FROM unindexed_calls"));
        var count = await store.QueryAsync<long>($"SELECT count(*) FROM ({candidates} LIMIT {MostCandidates + 1}) AS found");
        return count[0] <= MostCandidates ? candidates : null;
    }

    private object ValuesOf(string call, short[] trigrams) =>
        store.IsShared ? new { call, trigrams } : new { call, trigrams = string.Join(' ', trigrams) };

    // Only numbers of our own making go into this SQL.
    private string Holding(short[] trigrams) => store.IsShared
        ? $"SELECT call FROM indexed_calls WHERE trigrams @> '{{{string.Join(',', trigrams)}}}'"
        : $"""
           SELECT call FROM call_trigrams JOIN indexed_calls ON id = call_trigrams.rowid
           WHERE call_trigrams MATCH '{string.Join(' ', trigrams)}'
           """;
}
