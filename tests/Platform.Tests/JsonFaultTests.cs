using System.Text.Json;
using System.Text.Json.Serialization;
using Ng911.Platform.Files;

namespace Ng911.Platform.Tests;

public class JsonFaultTests
{
    private static readonly JsonSerializerOptions Strict = new(JsonSerializerDefaults.Web)
    {
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
    };

    [Theory]
    [InlineData("""[{"name": "a", "size": true}]""", "\"[0].size\" has a value of the wrong kind.")]
    [InlineData("""[{"name": "a", "size": 1}, {}]""", "\"[1]\" lacks \"name\", \"size\".")]
    [InlineData("""[{"name": null, "size": 1}]""", "\"[0].name\" may not be null.")]
    [InlineData("""[{"name": "a", "size": 1, "colour": 2}]""", "\"[0].colour\" is not a known field.")]
    [InlineData("{}", "The document has a value of the wrong kind.")]
    public void Fault_NamesTheFieldAndNoType(string json, string words) => Assert.Equal(
        words, JsonFault.Of(Assert.Throws<JsonException>(() => JsonSerializer.Deserialize<List<Team>>(json, Strict))));

    public sealed record Team(string Name, int Size);
}
