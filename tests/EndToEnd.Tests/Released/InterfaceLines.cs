using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests;

/// <summary>
/// Flattens a description into one line for each thing that a client may rely on. Names of schemas are not among them.
/// </summary>
internal static class InterfaceLines
{
    private const int Deepest = 12;

    public static IEnumerable<string> OfApi(JsonNode document) =>
        from path in document["paths"]!.AsObject()
        from operation in path.Value!.AsObject()
        from line in OfOperation(document, operation.Value!, $"{operation.Key.ToUpperInvariant()} {path.Key}")
        select line;

    /// <param name="isInput">What an input requires is noted too.</param>
    public static IEnumerable<string> OfSchema(JsonNode root, JsonNode? node, string path, bool isInput, int depth = 0)
    {
        if (node is not JsonObject schema || depth > Deepest)
        {
            return [];
        }

        IEnumerable<string> Inner(JsonNode? inner, string suffix = "") =>
            OfSchema(root, inner, path + suffix, isInput, depth + 1);
        if ((string?)schema["$ref"] is { } reference)
        {
            return Inner(reference.Split('/').Skip(1).Aggregate(root, (parent, name) => parent[name]!));
        }

        // The keys of a service depend on its Kind.
        var kind = schema["if"]?["properties"]?["Kind"]?["const"];
        return
        [
            path,
            .. ItemsOf(schema["type"]).Where(type => isInput || $"{type}" != "null").Select(type => $"{path} is {type}"),
            .. ItemsOf(schema["enum"]).Select(value => $"{path} may be {value}"),
            .. ItemsOf(schema["required"]).Where(_ => isInput).Select(name => $"{path} requires {name}"),
            .. (schema["properties"] as JsonObject ?? []).SelectMany(member => Inner(member.Value, $".{member.Key}")),
            .. Inner(schema["items"], "[]"),
            .. Inner(schema["additionalProperties"], ".*"),
            .. Inner(schema["then"], $"({kind})"),
            .. new[] { "allOf", "anyOf", "oneOf" }.SelectMany(key => ItemsOf(schema[key])).SelectMany(choice => Inner(choice)),
        ];
    }

    private static IEnumerable<string> OfOperation(JsonNode root, JsonNode operation, string route)
    {
        IEnumerable<string> Body(JsonNode? message, string name, bool isInput) =>
            (message?["content"] as JsonObject ?? [])
                .SelectMany(type => OfSchema(root, type.Value!["schema"], $"{route} {name}", isInput));

        var parameters = ItemsOf(operation["parameters"]);
        return
        [
            route,
            .. parameters.Select(parameter => $"{route} {parameter["in"]} {parameter["name"]}"),
            .. parameters.Where(parameter => (bool?)parameter["required"] == true)
                .Select(parameter => $"{route} requires {parameter["name"]}"),
            .. Body(operation["requestBody"], "request", isInput: true),
            .. operation["responses"]!.AsObject().SelectMany(response => Body(response.Value, "response", isInput: false)),
        ];
    }

    private static List<JsonNode> ItemsOf(JsonNode? node) => node switch
    {
        JsonArray items => [.. items.OfType<JsonNode>()],
        null => [],
        _ => [node],
    };
}
