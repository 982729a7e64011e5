using System.Text.Json;
using System.Text.Json.Serialization;

namespace Ng911.Rescue;

/// <summary>
/// The JSON that is kept in the database. Its names are those of the records' properties and of the enumerations' members, so
/// renaming one needs a migration.
/// </summary>
internal static class StoredJson
{
    private static readonly JsonSerializerOptions Options = new(JsonSerializerDefaults.Web)
    {
        Converters = { new JsonStringEnumConverter() },
    };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Options);

    public static T Read<T>(string json) => JsonSerializer.Deserialize<T>(json, Options)!;
}
