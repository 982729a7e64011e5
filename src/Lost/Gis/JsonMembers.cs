using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Ng911.Lost.Gis;

/// <summary>Reads JSON as GIS tools write it: names in any case, and any kind of value where text is meant.</summary>
internal static class JsonMembers
{
    /// <summary>The first member of that name that is not null, or an undefined element.</summary>
    public static JsonElement Member(this JsonElement parent, string name)
    {
        if (parent.ValueKind == JsonValueKind.Object)
        {
            foreach (var member in parent.EnumerateObject())
            {
                var spelling = JsonMarshal.GetRawUtf8PropertyName(member);
                if (member.Value.ValueKind != JsonValueKind.Null && Ascii.EqualsIgnoreCase(spelling[Ascii.Trim(spelling)], name))
                {
                    return member.Value;
                }
            }
        }

        return default;
    }

    public static bool IsPresent(this JsonElement value) =>
        value.ValueKind is not (JsonValueKind.Undefined or JsonValueKind.Null);

    /// <summary>The members of an object; none for any other value.</summary>
    public static IEnumerable<(string Name, object? Value)> Members(this JsonElement parent) =>
        parent.ValueKind == JsonValueKind.Object ? parent.EnumerateObject().Select(member =>
            (NameOf(member), (object?)member.Value)) : [];

    public static string? Text(this JsonElement value) => Meaning(Untrimmed(value));

    /// <summary>Trimmed; null for a blank, and for the "&lt;Null&gt;" that ArcGIS shows in an empty field.</summary>
    public static string? Meaning(string value) =>
        value.Trim() is { Length: > 0 } text && text is not ("<Null>" or "NULL" or "null") ? text : null;

    public static string? Kind(this JsonElement value) => value.Member("type").Text()?.ToLowerInvariant();

    // JsonProperty.Name throws on half a surrogate pair. Few names have escapes, so the rest are decoded directly.
    private static string NameOf(JsonProperty member) => JsonMarshal.GetRawUtf8PropertyName(member) is var raw
        && raw.Contains((byte)'\\')
        ? Untrimmed(JsonElement.Parse($"\"{Encoding.UTF8.GetString(raw)}\""))
        : Encoding.UTF8.GetString(raw);

    private static string Untrimmed(JsonElement value)
    {
        try
        {
            return value.ToString();
        }
        catch (InvalidOperationException)
        {
            // Half a surrogate pair, left by a tool that cut a name to the field's width.
            return value.GetRawText().Trim('"');
        }
    }
}
