using Ng911.SmsGateway.Texts;

namespace Ng911.SmsGateway.Replies;

/// <summary>Ties a network's delivery report to the reply that it is about, and tells the PSAP of a failure.</summary>
internal sealed class Receipts(TextDatabase database, TextQueue queue, TextMetrics metrics, TimeProvider time)
{
    // An alias can be guessed and a receipt cannot, so aliases get a prefix that keeps the two apart.
    private const char AliasMark = '~';

    /// <summary>Call this before sending: a delivery report can arrive before the network's response.</summary>
    /// <returns>The receipt, which is safe in a URL or an XML attribute.</returns>
    public async Task<string> ExpectAsync(Texter texter, string reply)
    {
        var reference = Intake.IdOf(texter, $"reply {reply}");
        await database.ExecuteAsync(
            """
            INSERT INTO receipts (reference, texter, reply, sent_at) VALUES (@reference, @Id, @reply, @now)
            ON CONFLICT (reference) DO NOTHING
            """,
            new { reference, texter.Id, reply, now = time.GetUtcNow().ToUnixTimeMilliseconds() });
        return reference;
    }

    /// <summary>Adds a name that the network gave to the reply, or to a part of it. Networks reuse theirs in time.</summary>
    public Task AliasAsync(string receipt, string alias) => database.ExecuteAsync(
        """
        INSERT INTO receipts (reference, texter, reply, sent_at)
        SELECT @alias, texter, reply, sent_at FROM receipts WHERE reference = @receipt
        ON CONFLICT (reference) DO UPDATE SET texter = excluded.texter, reply = excluded.reply, sent_at = excluded.sent_at
        """,
        new { receipt, alias = AliasMark + alias });

    /// <summary>Queues a failure report for the PSAP, once however many parts of the reply failed.</summary>
    /// <param name="fault">Why it failed, in words for the call-taker.</param>
    public Task FailAsync(string receipt, string? fault = null) => ReportAsync(receipt.TrimStart(AliasMark), fault);

    /// <returns>Whether the alias is known.</returns>
    public Task<bool> FailByAliasAsync(string alias, string? fault = null) => ReportAsync(AliasMark + alias, fault);

    private async Task<bool> ReportAsync(string reference, string? fault)
    {
        var rows = await database.QueryAsync<(string Texter, string Reply)>(
            "SELECT texter, reply FROM receipts WHERE reference = @reference", new { reference });
        if (rows is not [var (id, reply)] || await queue.FindAsync(id) is not { } texter)
        {
            return false;
        }

        var report = new QueuedText(Intake.IdOf(texter, $"undelivered {reply}"), texter, time.GetUtcNow());
        if (await queue.AddAsync([report with { Undelivered = reply, Fault = fault }]))
        {
            metrics.Replied(texter.Network, "undelivered");
        }

        return true;
    }
}
