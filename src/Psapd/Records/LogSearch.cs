namespace Ng911.Psapd.Records;

/// <summary>A search of the call log. What is left out does not narrow it.</summary>
/// <param name="Q">Found in the caller's number or name, the location, who answered, or an identifier.</param>
/// <param name="Before">Arrived before this. To page on, give the arrival of the last call seen.</param>
internal sealed record LogSearch(
    string? Q = null, DateTimeOffset? From = null, DateTimeOffset? Before = null, string? Outcome = null)
{
    public Task<IReadOnlyList<CallRecord>> RunAsync(CallHistory history, int most)
    {
        var text = Stored.Text(Q?.Trim().ToLowerInvariant() ?? "");

        // People type numbers with brackets and dashes.
        var digits = text.Any(char.IsLetter) ? "" : string.Concat(text.Where(char.IsAsciiDigit));
        (bool Applies, string Sql)[] conditions =
        [
            (true, "arrived_at >= @from AND arrived_at < @before"),
            (!string.IsNullOrEmpty(Outcome), "outcome = @outcome"),
            (text.Length > 0, """
                (caller_key LIKE @number ESCAPE '!'
                 OR lower(COALESCE(caller_key, '') || ' ' || COALESCE(caller_name, '') || ' ' || COALESCE(answered_by, '')
                          || ' ' || call_id || ' ' || incident_id) LIKE @text ESCAPE '!'
                 OR EXISTS (SELECT 1 FROM call_locations WHERE call = calls.id AND lower(description) LIKE @text ESCAPE '!'))
                """),
        ];
        var values = new
        {
            from = From?.ToUnixTimeMilliseconds() ?? 0,
            before = Before?.ToUnixTimeMilliseconds() ?? long.MaxValue,
            outcome = Stored.Text(Outcome),
            text = Containing(text),
            number = Containing(digits.Length > 0 ? digits : text),
            most,
        };
        var where = string.Join(" AND ", conditions.Where(condition => condition.Applies).Select(condition => condition.Sql));
        return history.SelectAsync($"{where} ORDER BY arrived_at DESC, id LIMIT @most", values);
    }

    private static string Containing(string text) => $"%{text.Replace("!", "!!").Replace("%", "!%").Replace("_", "!_")}%";
}
