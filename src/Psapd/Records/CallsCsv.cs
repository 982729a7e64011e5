using System.Globalization;
using System.Text;

namespace Ng911.Psapd.Records;

/// <summary>Writes calls for a spreadsheet.</summary>
internal static class CallsCsv
{
    private static readonly (string Name, Func<CallRecord, string> Cell)[] Columns =
    [
        ("arrived_utc", call => call.ArrivedAt.UtcDateTime.ToString("yyyy-MM-dd HH:mm:ss", CultureInfo.InvariantCulture)),
        ("kind", call => Words.Of(call.Kind)),
        ("caller", call => Text(call.CallerKey)),
        ("name", call => Text(call.CallerName)),
        ("location", call => Text(call.Location?.Place.ToString())),
        ("latitude", call => Number(call.Location?.Place.Shape?.Center.Latitude)),
        ("longitude", call => Number(call.Location?.Place.Shape?.Center.Longitude)),
        ("wait_s", call => Number(((call.AnsweredAt ?? call.EndedAt) - call.ArrivedAt)?.TotalSeconds)),
        ("talk_s", call => Number((call.EndedAt - call.AnsweredAt)?.TotalSeconds)),
        ("answered_by", call => Text(call.AnsweredBy)),
        ("outcome", call => call.Outcome is { } outcome ? Words.Of(outcome) : ""),
        ("routing", call => Text(call.Routing.Count > 0 ? call.Routing[^1].Reason : null)),
        ("call_id", call => Text(call.Identifiers.CallId)),
        ("incident_id", call => Text(call.Identifiers.IncidentId)),
    ];

    /// <summary>UTF-8 with a byte-order mark, without which Excel assumes a legacy code page.</summary>
    public static byte[] Write(IEnumerable<CallRecord> calls)
    {
        var rows = calls.Select(call => Columns.Select(column => column.Cell(call)))
            .Prepend(Columns.Select(column => column.Name));
        return Encoding.UTF8.GetBytes("\uFEFF" + string.Concat(rows.Select(cells => string.Join(',', cells) + "\r\n")));
    }

    private static string Number(double? value) => value?.ToString("0.######", CultureInfo.InvariantCulture) ?? "";

    // A leading apostrophe keeps a cell text. Where the list separator is a semicolon or a tab, a cell can also begin after one.
    private static string Text(string? text)
    {
        var pieces = Platform.Printable.Of(text ?? "").Split(';').Select(piece =>
            piece.TrimStart(' ', '"') is ['=' or '+' or '-' or '@' or '\uFF1D' or '\uFF0B', ..] ? "'" + piece : piece);
        return $"\"{string.Join(';', pieces).Replace("\"", "\"\"")}\"";
    }
}
