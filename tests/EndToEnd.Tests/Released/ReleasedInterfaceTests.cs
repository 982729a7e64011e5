using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Ng911.EndToEnd.Tests;

/// <summary>
/// The routes, configuration keys and commands that have been released, a line each in <c>tests/released</c>. None may disappear.
/// A new one fails its test once, and is added to the file to be committed.
/// </summary>
public sealed partial class ReleasedInterfaceTests : IDisposable
{
    private readonly Site _site = new();

    public void Dispose() => _site.Dispose();

    [Theory]
    [InlineData("Psapd")]
    [InlineData("Rescue")]
    public async Task Api_KeepsEveryRouteAndField(string kind)
    {
        await _site.Add("service", kind).StartAsync();
        var document = JsonNode.Parse(await Site.Client.GetStringAsync(_site.Url("service", "/openapi/v1.json")))!;

        AssertKept($"{kind.ToLowerInvariant()}-api.txt", InterfaceLines.OfApi(document));
    }

    [Fact]
    public async Task Configuration_KeepsEveryKey()
    {
        await ChildProcess.OutputOfAsync(Site.Launcher, "init", _site.Files.PathOf("ng911.json"), "--schema");
        var schema = JsonNode.Parse(await File.ReadAllTextAsync(_site.Files.PathOf("ng911.schema.json")))!;

        AssertKept("configuration.txt", InterfaceLines.OfSchema(schema, schema, "file", isInput: true));
    }

    [Fact]
    public async Task Commands_KeepEveryArgumentAndFlag() => AssertKept("commands.txt", await CommandsUnderAsync([]));

    private static async Task<List<string>> CommandsUnderAsync(string[] words)
    {
        var command = string.Join(' ', ["ng911", .. words]);
        var help = await ChildProcess.OutputOfAsync(Site.Launcher, [.. words, "--help"]);
        IEnumerable<string> Entries(string heading) =>
            from section in help.Split("\n\n")
            where section.StartsWith($"{heading}:", StringComparison.Ordinal)
            from entry in Entry().Matches(section)
            select entry.Groups[1].Value;

        List<string> lines =
        [
            command,
            .. Entries("Arguments").Select((argument, index) => $"{command} argument {index + 1} {argument}"),
            .. Entries("Options").SelectMany(option => Flag().Matches(option)).Select(flag => $"{command} {flag}"),
            .. Entries("Options").Where(option => option.Contains("(REQUIRED)"))
                .Select(option => $"{command} requires {Flag().Match(option)}"),
        ];
        foreach (var entry in Entries("Commands"))
        {
            lines.AddRange(await CommandsUnderAsync([.. words, entry.Split(' ', ',')[0]]));
        }

        return lines;
    }

    // To drop a requirement breaks nobody, and to add one to something released breaks those who do not meet it.
    private static void AssertKept(string file, IEnumerable<string> current)
    {
        var path = Repository.PathOf($"tests/released/{file}");
        string[] released = File.Exists(path) ? File.ReadAllLines(path) : [];
        var now = current.Distinct().Order(StringComparer.Ordinal).ToList();
        var added = now.Except(released).ToList();

        Assert.All(released.Except(now), gone => Assert.Contains(" requires ", gone));
        Assert.DoesNotContain(added, line => line.Split(" requires ") is [var subject, _] && released.Contains(subject));
        if (!now.SequenceEqual(released))
        {
            File.WriteAllLines(path, now);
            Assert.Fail($"{path} has {added.Count} new lines; commit it.");
        }
    }

    [GeneratedRegex(@"^  (\S.*?)(?:  |$)", RegexOptions.Multiline)]
    private static partial Regex Entry();

    [GeneratedRegex(@"(?<=^|, )--?\w[\w-]*")]
    private static partial Regex Flag();
}
