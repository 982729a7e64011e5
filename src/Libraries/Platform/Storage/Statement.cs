using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using Dapper;

namespace Ng911.Platform.Storage;

/// <summary>A write with its values. On disk it is one line of JSON, in ASCII.</summary>
internal sealed record Statement(string Sql, object? Values)
{
    private static readonly JsonSerializerOptions AnyNumber =
        new() { NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals };

    private string? Line { get; init; }

    /// <summary>Null for a line that was cut short.</summary>
    public static Statement? Read(string line)
    {
        try
        {
            return JsonNode.Parse(line) is JsonArray and [{ } sql, var values]
                ? new Statement((string)sql!, ParametersOf(values)) { Line = line }
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    public string ToLine() => Line ?? JsonSerializer.Serialize<object?[]>([Sql, Values], AnyNumber);

    // The tables hold text and numbers only, so JSON loses nothing.
    private static object? ParametersOf(JsonNode? values) => values switch
    {
        JsonArray rows => (IEnumerable)rows.Select(ParametersOf).ToList(),
        JsonObject row => new DynamicParameters(row.ToDictionary(pair => pair.Key, pair => pair.Value?.GetValueKind() switch
        {
            null => null,
            JsonValueKind.Number => pair.Value.AsValue().TryGetValue(out long whole) ? whole : (object)(double)pair.Value,
            JsonValueKind.True or JsonValueKind.False => (bool)pair.Value,
            _ => pair.Value.ToString(),
        })),
        _ => null,
    };
}
