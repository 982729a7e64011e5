using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ng911.Platform.Configuration;

/// <summary>
/// The JSON schema (draft 7) of one object in the configuration file. It is learnt by watching the code that reads the object, so
/// the two cannot disagree about a key. It gives the usual spelling of each value; the reader takes more, such as keys in any
/// case.
/// </summary>
internal sealed class SettingsSchema
{
    private static readonly JsonSerializerOptions Readable =
        new() { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    private readonly JsonObject _keys = [];
    private readonly JsonObject _schema;

    public SettingsSchema() => _schema = new() { ["type"] = "object", ["properties"] = _keys, ["additionalProperties"] = false };

    /// <summary>An empty object, to be read.</summary>
    public Settings Ask() => new([], "", "", []) { Survey = this };

    public void AddValue<T>(string key, ValueForm<T> form, object? fallback = null)
    {
        var value = Describe(form);
        JsonNode? usual = fallback switch
        {
            bool flag => flag,
            int number and < int.MaxValue => number,
            TimeSpan span => span.ToString("c", CultureInfo.InvariantCulture),
            _ => null,
        };
        if (usual is not null)
        {
            value["default"] = usual;
        }

        _keys[key] = value;
    }

    public void AddList<T>(string key, ValueForm<T> form) => _keys[key] = new JsonObject
    {
        ["description"] = $"A list. For each, give {form.Description}.",
        ["type"] = new JsonArray("array", "string"),
        ["items"] = Describe(form),
    };

    public SettingsSchema AddObject(string key)
    {
        var inner = new SettingsSchema();
        _keys[key] = inner._schema;
        return inner;
    }

    public SettingsSchema AddObjects(string key)
    {
        var inner = new SettingsSchema();
        _keys[key] = new JsonObject { ["type"] = "array", ["items"] = inner._schema };
        return inner;
    }

    /// <summary>
    /// Objects under names of the user's choosing, each with the keys of the kind that its <paramref name="by"/> names.
    /// </summary>
    public void AddChoice(string key, string by, IReadOnlyDictionary<string, SettingsSchema> kinds)
    {
        JsonObject Keyed(string word, JsonNode value) => new() { [by] = new JsonObject { [word] = value } };
        JsonArray cases = [];
        foreach (var (name, kind) in kinds)
        {
            kind._keys[by] = true;
            cases.Add(new JsonObject
            {
                ["if"] = new JsonObject { ["required"] = new JsonArray(by), ["properties"] = Keyed("const", name) },
                ["then"] = kind._schema,
            });
        }

        _keys[key] = new JsonObject
        {
            ["type"] = "object",
            ["additionalProperties"] = new JsonObject
            {
                ["type"] = "object",
                ["required"] = new JsonArray(by),
                ["properties"] = Keyed("enum", new JsonArray([.. kinds.Keys.Select(name => JsonValue.Create(name))])),
                ["allOf"] = cases,
            },
        };
    }

    public override string ToString()
    {
        var document = _schema.DeepClone().AsObject();
        document.Insert(0, "$schema", "http://json-schema.org/draft-07/schema#");
        return document.ToJsonString(Readable);
    }

    private static JsonObject Describe<T>(ValueForm<T> form)
    {
        var value = new JsonObject
        {
            ["description"] = $"Give {form.Description}.",
            ["type"] = typeof(T) == typeof(bool) ? "boolean" : typeof(T) == typeof(int) ? "integer" : "string",
        };
        if (typeof(T) == typeof(TimeSpan))
        {
            value["pattern"] = ValueForms.DurationSpelling;
        }

        return value;
    }
}
