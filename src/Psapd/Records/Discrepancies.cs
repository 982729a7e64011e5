using Ng911.Platform.Storage;
using Ng911.Sip;

namespace Ng911.Psapd.Records;

internal enum DiscrepancyKind
{
    /// <summary>The call came to the wrong PSAP.</summary>
    Routing,

    /// <summary>The location that came with it was wrong.</summary>
    Address,
}

internal sealed record Discrepancy(string Call, DiscrepancyKind Kind, string Text, string Author, DateTimeOffset At);

/// <summary>Call-takers' reports of wrong data, kept for whoever maintains the boundaries and the subscriber records.</summary>
internal sealed class Discrepancies(Store store, WriteQueue writes)
{
    public void Add(Discrepancy report) => writes.Add(
        """
        INSERT INTO discrepancies (id, call, kind, text, author, at)
        VALUES (@id, @Call, @kind, @text, @Author, @at)
        ON CONFLICT DO NOTHING
        """,
        new
        {
            id = Tokens.New(),
            report.Call,
            kind = Words.Of(report.Kind),
            text = Stored.Text(report.Text),
            report.Author,
            at = report.At.ToUnixTimeMilliseconds(),
        });

    public async Task<List<Discrepancy>> LatestAsync() =>
    [
        .. (await store.QueryAsync<(string Call, string Kind, string Text, string Author, long At)>(
            "SELECT call, kind, text, author, at FROM discrepancies ORDER BY at DESC LIMIT 200"))
        .Select(row =>
            new Discrepancy(row.Call, Words.Read<DiscrepancyKind>(row.Kind), row.Text, row.Author, Stored.Time(row.At))),
    ];
}
