using System.Globalization;
using System.Text.Json;
using Ng911.Platform;
using Ng911.Sip;

namespace Ng911.Esrp.Policies;

/// <summary>
/// Reads one JSON object of a policy document. It never throws: each fault is recorded with its path, so that one pass reports
/// them all. An unknown member is a fault too, since a misspelt "negation" would invert a rule.
/// </summary>
internal sealed class PolicyJson
{
    private readonly Dictionary<string, JsonElement> _unread = [];
    private readonly string _path;
    private readonly List<string> _faults;

    public PolicyJson(JsonElement json, string path, List<string> faults)
    {
        (_path, _faults) = (path, faults);
        if (json.ValueKind != JsonValueKind.Object)
        {
            faults.Add($"{path} must be an object in braces.");
            _faults = [];
            return;
        }

        foreach (var member in json.EnumerateObject().Where(
            member => member.Value.ValueKind != JsonValueKind.Null && !_unread.TryAdd(member.Name, member.Value)))
        {
            Fault(member.Name, "stands twice.");
        }
    }

    public bool Has(string name) => _unread.ContainsKey(name);

    public void Fault(string name, string problem) => _faults.Add(Printable.Of($"{_path}.{name} {problem}"));

    /// <param name="form">Completes "give …".</param>
    public T? Read<T>(string name, bool isRequired, string form, Func<JsonElement, T?> read)
    {
        var isThere = _unread.Remove(name, out var json);
        var value = isThere ? read(json) : default;
        if (value is null && (isThere || isRequired))
        {
            Fault(
                name, $"is {(isThere ? json.GetRawText()[..Math.Min(json.GetRawText().Length, 80)] : "missing")}; give {form}.");
        }

        return value;
    }

    public T? Parsed<T>(string name, bool isRequired, string form, Func<string, T?> parse) =>
        Read(name, isRequired, form, json => json.ValueKind == JsonValueKind.String ? parse(json.GetString()!) : default);

    public string? Text(string name, bool isRequired = false) =>
        Parsed(name, isRequired, "some text", text => string.IsNullOrWhiteSpace(text) && isRequired ? null : Printable.Of(text));

    public string? OneOf(string name, params IReadOnlyList<string> words) => Parsed(
        name,
        isRequired: true,
        $"one of {string.Join(", ", words)}",
        text => words.FirstOrDefault(word => word.Equals(text, StringComparison.OrdinalIgnoreCase)));

    public int? Number(string name, bool isRequired, int least, int most) => Read<int?>(
        name, isRequired, $"a whole number from {least} to {most}", json =>
        json.ValueKind == JsonValueKind.Number && json.TryGetInt32(out var number) && number >= least && number <= most
            ? number
            : null);

    public bool? Flag(string name) =>
        Read<bool?>(
            name,
            isRequired: false,
            "true or false",
            json => json.ValueKind is JsonValueKind.True or JsonValueKind.False ? json.GetBoolean() : null);

    /// <summary>NENA names a service by its domain alone, and a queue often without the scheme.</summary>
    public SipUri? Uri(string name, bool isRequired) => Parsed(
        name, isRequired, "a SIP URI, such as \"sip:sos@psap.example.org\"", text =>
        SipUri.Read(text) ?? (name == "recipientUri" || text.Contains("://") ? null : SipUri.Read($"sip:{text}")));

    public DateTimeOffset? Time(string name, bool isRequired) => Parsed<DateTimeOffset?>(
        name, isRequired, "a time with its offset, such as \"2030-01-31T00:00:00-05:00\"", text =>
        DateTimeOffset.TryParseExact(
            text.Replace(' ', 'T'), ["yyyy-MM-dd'T'HH:mm:ss.FFFFFFFzzz", "yyyy-MM-dd'T'HH:mm:ss.FFFFFFF'Z'"],
            CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time) ? time : null);

    public string[]? Texts(string name, bool isRequired) => Read<string[]>(name, isRequired, "a list of texts", json =>
        json.ValueKind == JsonValueKind.Array && json.EnumerateArray().All(item => item.ValueKind == JsonValueKind.String)
            ? [.. json.EnumerateArray().Select(item => item.GetString()!)]
            : null);

    public T? Section<T>(string name, Func<PolicyJson, T> read) =>
        Read<JsonElement?>(name, isRequired: true, "an object", json => json) is { } section
            ? Whole(section, $"{_path}.{name}", _faults, read)
            : default;

    public List<T> List<T>(string name, bool isRequired, Func<PolicyJson, T?> read)
    {
        var items = Read(
            name, isRequired, "a list", json => json.ValueKind == JsonValueKind.Array ? json.EnumerateArray().ToList() : null);
        return [.. (items ?? []).Select((item, index) => Whole(item, $"{_path}.{name}[{index}]", _faults, read)).OfType<T>()];
    }

    /// <summary>Reads an object, and reports the members that were left unread.</summary>
    public static T Whole<T>(JsonElement json, string path, List<string> faults, Func<PolicyJson, T> read)
    {
        var (members, before) = (new PolicyJson(json, path, faults), faults.Count);
        var value = read(members);
        foreach (var name in faults.Count == before ? members._unread.Keys.Except(["description", "extension"]) : [])
        {
            members.Fault(name, "is not a member that is understood here; remove it, or mend its spelling.");
        }

        return value;
    }
}
