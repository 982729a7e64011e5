using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;

namespace Ng911.Lost.GeoJson;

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

    /// <summary>Trimmed; null for a blank, and for the "&lt;Null&gt;" that ArcGIS shows in an empty field.</summary>
    public static string? Text(this JsonElement value) =>
        Untrimmed(value).Trim() is { Length: > 0 } text && text is not ("<Null>" or "NULL" or "null") ? text : null;

    public static string? Kind(this JsonElement value) => value.Member("type").Text()?.ToLowerInvariant();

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
