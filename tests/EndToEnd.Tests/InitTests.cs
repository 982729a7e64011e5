using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Ng911.EndToEnd.Tests;

public sealed class InitTests : IDisposable
{
    private const string Validate = """
        import json, sys, jsonschema
        schema = json.load(open(sys.argv[1]))
        jsonschema.Draft7Validator.check_schema(schema)
        for fault in jsonschema.Draft7Validator(schema).iter_errors(json.loads(sys.argv[2])):
            print(fault.message)
        """;

    private readonly Scratch _files = new();

    private string Config => _files.PathOf("etc/ng911.json");

    private string Schema => _files.PathOf("etc/ng911.schema.json");

    public void Dispose() => _files.Dispose();

    [Theory]
    [InlineData("192.0.2.7")]
    [InlineData("2001:db8::7")]
    public async Task Init_WritesAFileThatIsValid_AlsoWithEveryCommentedKeyInUse(string address)
    {
        await InitAsync("--address", address, "--name", "St. \"Mary's\" %HOST% \\ Comté");
        var written = File.ReadAllText(Config);
        var whole = Regex.Replace(written, @"(?m)^(?: *//)+(?= +(?:""\w+"":|\{|\}))", "")
            .Replace("Host=db1", $"Host=127.0.0.1;Port={Ports.Free()}");
        _files.Write("etc/map.geojson", """{ "type": "FeatureCollection", "features": [] }""");
        _files.Write("etc/subscribers.csv", "id,latitude,longitude\n5855550101,43.1,-77.6");

        Assert.Equal("St. \"Mary's\" %HOST% \\ Comté", (string?)Parse(written)["Services"]!["psap"]!["Name"]);
        Assert.Equal(6, Parse(whole)["Services"]!.AsObject().Count);
        foreach (var text in (string[])[written, whole])
        {
            File.WriteAllText(Config, text);
            Assert.EndsWith("is valid.\n", await ChildProcess.OutputOfAsync(Site.Launcher, "check", "--config", Config));
            Assert.Equal("", await FaultsInAsync(text));
        }
    }

    [Fact]
    public async Task Init_OverAFile_LeavesItAlone()
    {
        _files.Write("etc/ng911.json", "mine");

        using var run = await ChildProcess.RunAsync(Site.Launcher, ["init", Config]);
        await InitAsync("--schema");

        Assert.Equal((1, "mine"), (run.ExitCode, File.ReadAllText(Config)));
        Assert.Matches("^ng911: .*is taken.*\n$", run.Errors);
        Assert.True(File.Exists(Schema));
    }

    [Fact]
    public async Task Schema_TakesTheDeploymentFiles_AndFaultsWhatStartUpWould()
    {
        await InitAsync();

        Assert.Equal("", await FaultsInAsync(File.ReadAllText(Repository.PathOf("deploy/ng911.json"))));
        var faults = await FaultsInAsync("""
            { "Services": { "a": { "Kind": "Psapd", "WrapUp": "10", "Trunks": [{ "Network": [] }], "DefaultRoute": "" },
                            "b": { "Kind": "Router" } } }
            """);
        Assert.All(["'10' does not match", "'Network'", "'DefaultRoute'", "'Router'"], words => Assert.Contains(words, faults));
    }

    [Fact]
    public async Task Schema_EveryKey_IsInTheManual()
    {
        await InitAsync();
        var manual = string.Concat(Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(File.ReadAllText));
        var keys = Regex.Matches(File.ReadAllText(Schema), "\"([A-Z]\\w+)\": \\{").Select(key => key.Groups[1].Value).ToHashSet();

        Assert.Superset(new HashSet<string> { "Database", "AuthToken", "Sarontar" }, keys);
        Assert.All(keys, key => Assert.Matches($"[`\".]{key}[`\".[]", manual));
    }

    [Theory]
    [InlineData("\"\"")]
    [InlineData("\"?\"")]
    [InlineData("-1")]
    [InlineData("null")]
    [InlineData("[null, {}]")]
    public async Task Check_EveryKeyOfEveryKindWrongAtOnce_NamesEachServiceAndDoesNotCrash(string wrong)
    {
        JsonNode? Spoilt(JsonNode schema) =>
            schema is JsonObject && (schema["properties"] ?? schema["items"]?["properties"]) is JsonObject keys
                ? new JsonObject(keys.Select(key => KeyValuePair.Create(key.Key, Spoilt(key.Value!))))
                : JsonNode.Parse(wrong);
        await InitAsync();
        JsonObject services = [];
        foreach (var kind in Parse(
            File.ReadAllText(Schema))["properties"]!["Services"]!["additionalProperties"]!["allOf"]!.AsArray())
        {
            var name = (string)kind!["if"]!["properties"]!["Kind"]!["const"]!;
            (services[name] = Spoilt(kind["then"]!))!["Kind"] = name;
        }

        File.WriteAllText(Config, new JsonObject { ["Services"] = services }.ToJsonString());
        using var run = await ChildProcess.RunAsync(Site.Launcher, ["check", "--config", Config]);

        Assert.True(run.ExitCode == 1, run.Errors);
        Assert.All(services, service => Assert.Contains($"Services.{service.Key}.Http is", run.Errors));
    }

    private static JsonNode Parse(string text) =>
        JsonNode.Parse(text, documentOptions: new() { CommentHandling = JsonCommentHandling.Skip })!;

    private Task<string> InitAsync(params string[] options) =>
        ChildProcess.OutputOfAsync(Site.Launcher, ["init", Config, .. options]);

    private Task<string> FaultsInAsync(string text) =>
        ChildProcess.OutputOfAsync("/usr/bin/python3", "-c", Validate, Schema, Parse(text).ToJsonString());
}
