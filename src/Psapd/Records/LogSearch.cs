namespace Ng911.Psapd.Records;

/// <summary>A search of the call log. What is left out does not narrow it.</summary>
/// <param name="Q">Found in the caller's number or name, the location, who answered, or an identifier.</param>
/// <param name="Before">Arrived before this. To page on, give the arrival of the last call seen.</param>
internal sealed record LogSearch(
    string? Q = null, DateTimeOffset? From = null, DateTimeOffset? Before = null, string? Outcome = null)
{
    public async Task<IReadOnlyList<CallRecord>> RunAsync(CallHistory history, LogIndex index, int most)
    {
        var text = await history.LowerCaseAsync(Stored.Text(Q?.Trim() ?? ""));

        // People type numbers with brackets and dashes.
        var digits = text.Any(char.IsLetter) ? "" : string.Concat(text.Where(char.IsAsciiDigit));
        var number = digits.Length > 0 ? digits : text;
        var candidates = await index.CandidatesAsync(text, number);

        // Adding zero keeps the database from walking through every call in the order of arrival, and the offset of zero keeps
        // PostgreSQL from reading every location beforehand.
        var arrival = candidates is null ? "arrived_at" : "arrived_at + 0";
        (bool Applies, string Sql)[] conditions =
        [
            (candidates is not null, $"id IN ({candidates})"),
            (true, $"{arrival} >= @from AND {arrival} < @before"),
            (!string.IsNullOrEmpty(Outcome), "outcome = @outcome"),
            (text.Length > 0, $"""
                (caller_key LIKE @number ESCAPE '!'
                 OR {LogIndex.TextOfCall} LIKE @text ESCAPE '!'
                 OR EXISTS (SELECT 1 FROM call_locations WHERE call = calls.id AND lower(description) LIKE @text ESCAPE '!'
                            LIMIT 1 OFFSET 0))
                """),
        ];
        var values = new
        {
            from = From?.ToUnixTimeMilliseconds() ?? 0,
            before = Before?.ToUnixTimeMilliseconds() ?? long.MaxValue,
            outcome = Stored.Text(Outcome),
            text = Containing(text),
            number = Containing(number),
            most,
        };
        var where = string.Join(" AND ", conditions.Where(condition => condition.Applies).Select(condition => condition.Sql));
        return await history.SelectAsync($"{where} ORDER BY {arrival} DESC, id LIMIT @most", values);
    }

    private static string Containing(string text) => $"%{text.Replace("!", "!!").Replace("%", "!%").Replace("_", "!_")}%";
}
