using System.Globalization;
using System.Text.Json;

namespace Ng911.Lost.Gis;

/// <summary>One feature of a GIS file, or one row of a table, before it is given any meaning.</summary>
/// <param name="Ordinal">How a person finds it in the file, such as "feature 2" or "line 17".</param>
internal sealed record GisFeature(string Ordinal, Figure Figure)
{
    /// <summary>Of two fields with one name, the first that has a value.</summary>
    public Dictionary<string, object> Fields { get; } = new(FieldNames.Comparer);

    /// <summary>The feature as it stood in a GeoJSON file; undefined for other formats.</summary>
    public JsonElement Json { get; init; }

    /// <summary>Trimmed; null for a field that is absent or empty.</summary>
    public string? this[string field] => Fields.GetValueOrDefault(field) switch
    {
        JsonElement json => json.Text(),
        DateTime time => time.ToString("s", CultureInfo.InvariantCulture),
        var other => JsonMembers.Meaning(Convert.ToString(other, CultureInfo.InvariantCulture)!),
    };

    public GisFeature With(IEnumerable<(string Name, object? Value)> fields)
    {
        foreach (var (name, value) in fields)
        {
            if (value is not (null or DBNull or byte[] or JsonElement { ValueKind: JsonValueKind.Null }))
            {
                Fields.TryAdd(name, value);
            }
        }

        return this;
    }
}
