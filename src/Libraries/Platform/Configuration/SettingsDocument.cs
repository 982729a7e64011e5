using System.Collections;
using System.Text.Json;
using System.Text.Json.Nodes;
using Ng911.Platform.Files;

namespace Ng911.Platform.Configuration;

/// <summary>
/// A JSON file as people write it (comments, trailing commas, any case), with environment variables overriding it.
/// </summary>
internal static class SettingsDocument
{
    private const string Prefix = "NG911__";
    private static readonly JsonNodeOptions AnyCase = new() { PropertyNameCaseInsensitive = true };
    private static readonly JsonDocumentOptions Lenient =
        new() { CommentHandling = JsonCommentHandling.Skip, AllowTrailingCommas = true };

    public static JsonObject Load(string path, IDictionary environment)
    {
        var root = Parse(path);
        foreach (var name in environment.Keys.OfType<string>().Order(StringComparer.Ordinal))
        {
            if (name.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase))
            {
                Override(root, name[Prefix.Length..].Split("__"), (string)environment[name]!, name);
            }
        }

        return root;
    }

    private static JsonObject Parse(string path)
    {
        try
        {
            using var document = JsonDocument.Parse(UserFile.ReadText(path), Lenient);
            return Copy(document.RootElement, path) as JsonObject
                ?? throw new InputException($"{path} must hold one JSON object, in braces.");
        }
        catch (JsonException error)
        {
            throw new InputException(UserFile.Describe(path, error), error);
        }
        catch (InvalidOperationException error)
        {
            throw new InputException($"{path} has text that is not Unicode.", error);
        }
    }

    private static JsonNode? Copy(JsonElement element, string path)
    {
        switch (element.ValueKind)
        {
            case JsonValueKind.Object:
                var members = new JsonObject(AnyCase);
                foreach (var member in element.EnumerateObject())
                {
                    if (!members.TryAdd(member.Name.Trim(), Copy(member.Value, path)))
                    {
                        throw new InputException($"{path} has the key {member.Name} twice in one object; keep one.");
                    }
                }

                return members;
            case JsonValueKind.Array:
                return new JsonArray([.. element.EnumerateArray().Select(item => Copy(item, path))]);
            case JsonValueKind.String:
                // Unescaped now, so that half a surrogate pair is found while the file is being read.
                return JsonValue.Create(element.GetString());
            default:
                return element.ValueKind == JsonValueKind.Null ? null : JsonValue.Create(element.Clone());
        }
    }

    private static JsonNode Override(JsonNode? node, ReadOnlySpan<string> steps, string value, string variable)
    {
        if (steps.IsEmpty)
        {
            return JsonValue.Create(value);
        }

        if (node is not JsonObject && int.TryParse(steps[0], out var index))
        {
            var list = node as JsonArray ?? (node is null ? [] : [node.DeepClone()]);
            if (index < 0 || index > list.Count)
            {
                throw new InputException($"{variable} skips a place in a list of {list.Count}; number its items from 0.");
            }

            if (index == list.Count)
            {
                list.Add(null);
            }

            list[index] = Override(list[index]?.DeepClone(), steps[1..], value, variable);
            return list;
        }

        // A variable's name cannot hold the hyphen of a service such as "esrp-east", so an underscore stands for it.
        var members = node as JsonObject ?? new JsonObject(AnyCase);
        var key = members.ContainsKey(steps[0].Replace('_', '-')) ? steps[0].Replace('_', '-') : steps[0];
        members[key] = Override(members[key]?.DeepClone(), steps[1..], value, variable);
        return members;
    }
}
