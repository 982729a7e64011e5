using System.Text.Json.Nodes;

namespace Ng911.Platform.Configuration;

/// <summary>
/// One object of the configuration file. Reading never throws: a fault is recorded with its path and a placeholder is returned,
/// so that one run reports every fault. An unknown key is a fault too.
/// </summary>
public sealed class Settings
{
    private readonly JsonObject _values;
    private readonly string _path;
    private readonly string _folder;
    private readonly List<string> _faults;
    private readonly List<string> _known = [];
    private readonly List<Settings> _children = [];

    internal Settings(JsonObject values, string path, string folder, List<string> faults)
    {
        (_values, _path, _folder, _faults) = (values, path, folder, faults);
    }

    /// <summary>A file or folder, relative to the configuration file.</summary>
    public ValueForm<string> FilePath =>
        new("a path", text => (text.Length > 0 && !text.Contains('\0'), Path.Combine(_folder, text.Replace('\\', '/'))));

    /// <summary>
    /// Set while generating the JSON schema, which records each key that is read. A missing list of objects then reads as one
    /// empty object, so that its keys are recorded too.
    /// </summary>
    internal SettingsSchema? Schema { get; init; }

    internal IEnumerable<string> Keys => _values.Select(pair => pair.Key);

    public T Required<T>(string key, ValueForm<T> form)
    {
        Schema?.AddValue(key, form);
        if (Find(key) is { } node)
        {
            return Convert(key, node, form);
        }

        Fault(key, $"is missing; give {form.Description}.");
        return default!;
    }

    public T Optional<T>(string key, ValueForm<T> form, T fallback)
    {
        Schema?.AddValue(key, form, fallback);
        return Find(key) is { } node ? Convert(key, node, form) : fallback;
    }

    public T? Optional<T>(string key, ValueForm<T> form)
        where T : class => Optional(key, form, null!);

    /// <summary>A list; one value may stand without brackets.</summary>
    public IReadOnlyList<T> List<T>(string key, ValueForm<T> form, params T[] fallback)
    {
        Schema?.AddList(key, form);
        return Find(key) is { } node ? [.. Items(key, node).Select(item => Convert(item.Key, item.Node, form))] : fallback;
    }

    public IReadOnlyList<T> RequiredList<T>(string key, ValueForm<T> form)
    {
        var values = List(key, form);
        if (values.Count == 0)
        {
            Fault(key, $"is missing or empty; list {form.Description}.");
        }

        return values;
    }

    /// <summary>A nested object; an absent one reads as empty.</summary>
    public Settings Section(string key) => Child(key, Find(key) ?? new JsonObject(), Schema?.AddObject(key));

    /// <summary>An object that switches something on, or null when it is absent.</summary>
    public Settings? OptionalSection(string key) => Find(key) switch
    {
        JsonArray { Count: 0 } => null,
        JsonArray and [var only] => Child($"{key}[0]", only),
        { } node => Child(key, node),
        null => Schema is null ? null : Section(key),
    };

    /// <summary>A list of objects, or null when the key is absent.</summary>
    public IReadOnlyList<Settings>? Sections(string key) =>
        Find(key) is { } node ? [.. Items(key, node).Select(item => Child(item.Key, item.Node))]
        : Schema is null ? null
        : [Child(key, new JsonObject(), Schema.AddObjects(key))];

    public void Fault(string key, string problem) => _faults.Add($"{PathOf(key)} {problem}");

    /// <summary>Accepts the keys not read so far, for an object whose meaning is unknown after an earlier fault.</summary>
    internal void IgnoreRest() => _known.AddRange(Keys);

    internal void ReportUnknownKeys()
    {
        foreach (var key in Keys.Except(_known, StringComparer.OrdinalIgnoreCase))
        {
            Fault(key, Spelling.Nearest(key, _known) is { } meant
                ? $"is not a setting; did you mean {meant}?"
                : $"is not a setting; remove it. The keys here are {string.Join(", ", _known.Distinct())}.");
        }

        foreach (var child in _children)
        {
            child.ReportUnknownKeys();
        }
    }

    private static IEnumerable<(string Key, JsonNode? Node)> Items(string key, JsonNode node) =>
        node is JsonArray array ? array.Select((item, index) => ($"{key}[{index}]", item)) : [(key, node)];

    private JsonNode? Find(string key)
    {
        _known.Add(key);
        return _values[key];
    }

    private string PathOf(string key) => _path.Length == 0 ? key : $"{_path}.{key}";

    private Settings Child(string key, JsonNode? node, SettingsSchema? schema = null)
    {
        if (node is not JsonObject values)
        {
            Fault(key, node is JsonArray ? "is a list; give one object in braces." : "must be an object in braces.");
            return new Settings([], PathOf(key), _folder, []);
        }

        _children.Add(new Settings(values, PathOf(key), _folder, _faults) { Schema = schema });
        return _children[^1];
    }

    private T Convert<T>(string key, JsonNode? node, ValueForm<T> form)
    {
        if (node is JsonValue value && form.Read(value.ToString().Trim()) is (true, var converted))
        {
            return converted!;
        }

        var shown = node switch
        {
            JsonArray => "a list",
            JsonObject => "an object",
            null => "null",
            _ => form.IsSecret ? "not valid" : $"\"{Printable.Of(node.ToString())}\"",
        };
        Fault(key, $"is {shown}; give {form.Description}.");
        return default!;
    }
}
