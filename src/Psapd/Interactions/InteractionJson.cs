using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Ng911.Location;
using Ng911.Psapd.Records;
using Ng911.Sip;

namespace Ng911.Psapd.Interactions;

/// <summary>Saves an interaction as JSON, and loads it again.</summary>
internal static class InteractionJson
{
    private static readonly JsonSerializerOptions Options = new()
    {
        Converters =
        {
            new JsonStringEnumConverter(),
            new AsText<AbsoluteUri>(uri => uri.ToString(), AbsoluteUri.Parse),
            new AsText<SipUri>(uri => uri.ToString(), SipUri.Parse),
            new AsText<Place>(Stored.Document, Stored.Place),
        },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { KeepState } },
    };

    public static string Save(Interaction interaction) => JsonSerializer.Serialize(interaction, Options);

    /// <exception cref="JsonException">The text is not what <see cref="Save"/> writes.</exception>
    public static Interaction Load(string json) =>
        JsonSerializer.Deserialize<Interaction>(json, Options) ?? throw new JsonException();

    // What can be worked out is left out. A line's author is put in, though the API does not show it.
    private static void KeepState(JsonTypeInfo type)
    {
        foreach (var derived in type.Properties.Where(property => property.Set is null).ToList())
        {
            type.Properties.Remove(derived);
        }

        if (type.Type == typeof(CallEvent))
        {
            var author = type.CreateJsonPropertyInfo(typeof(LineAuthor), nameof(CallEvent.Author));
            author.Get = line => ((CallEvent)line).Author;
            author.Set = (line, value) => ((CallEvent)line).Author = (LineAuthor)value!;
            type.Properties.Add(author);
        }
    }

    private sealed class AsText<T>(Func<T, string> write, Func<string, T?> read) : JsonConverter<T>
    {
        public override T? Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            read(reader.GetString()!);

        public override void Write(Utf8JsonWriter writer, T value, JsonSerializerOptions options) =>
            writer.WriteStringValue(write(value));
    }
}
