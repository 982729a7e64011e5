using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests.Stored;

/// <summary>Beside a data set: an account at each service, and what the version that stored it answered.</summary>
internal sealed record DataSetRecord(Dictionary<string, Login> Logins, JsonObject Answers)
{
    private static readonly JsonSerializerOptions Readable =
        new(JsonSerializerOptions.Web) { WriteIndented = true, Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static DataSetRecord Read(string folder) =>
        JsonSerializer.Deserialize<DataSetRecord>(File.ReadAllText(Path.Combine(folder, "record.json")), Readable)!;

    public void Write(string folder) =>
        File.WriteAllText(Path.Combine(folder, "record.json"), JsonSerializer.Serialize(this, Readable) + "\n");
}
