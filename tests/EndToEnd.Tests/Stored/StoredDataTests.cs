using System.Text.Json.Nodes;

namespace Ng911.EndToEnd.Tests.Stored;

/// <summary>What each release stored, kept under <c>tests/stored</c>, must open whole in this one.</summary>
public sealed class StoredDataTests(Postgres postgres) : IClassFixture<Postgres>
{
    private static readonly string Kept = Repository.PathOf("tests/stored");
    private static readonly string[] Databases = ["sqlite", "postgres"];

    public static TheoryData<string> DataSets => [.. Directory.GetDirectories(Kept)
        .SelectMany(Directory.GetDirectories)
        .Select(folder => Path.GetRelativePath(Kept, folder))];

    [Fact]
    public async Task ThisVersion_HasADataSetForEachDatabase()
    {
        var version = (await ChildProcess.OutputOfAsync(Site.Launcher, "--version")).Trim().Split('+')[0];
        var missing = Databases.Select(name => Path.Combine(Kept, version, name)).Where(path => !Directory.Exists(path)).ToList();
        foreach (var folder in missing)
        {
            using var network = new StoringNetwork(await DatabaseForAsync(folder));
            await new DayOfWork(network).KeepInAsync(folder);
        }

        Assert.True(missing.Count == 0, $"Made {string.Join(" and ", missing)}; commit them.");
    }

    [Theory]
    [MemberData(nameof(DataSets))]
    public async Task DataSet_Restored_GivesTheAnswersThatItGaveWhenItWasMade(string name)
    {
        var folder = Path.Combine(Kept, name);
        var record = DataSetRecord.Read(folder);
        using var network = new StoringNetwork(await DatabaseForAsync(folder));
        var site = network.Site;
        Assert.Equal("", (await site.RunAsync("restore", folder)).Errors);
        await ChildProcess.OutputOfAsync("cp", "-r", Path.Combine(folder, StoringNetwork.Recordings), site.Files.PathOf("data"));

        await site.StartAsync("lost", "psap", "esrp", "gateway", "rescue");

        await network.SignInAsync(record.Logins);
        foreach (var (question, answer) in record.Answers)
        {
            AssertHolds(answer, await network.AskAsync(question), question);
        }

        var logged = (await network.AskAsync("psap /log"))![0]!;
        var found = await network.AskAsync($"psap /log?q={logged["callId"]}");
        Assert.Contains($"{logged["id"]}", found!.AsArray().Select(call => $"{call!["id"]}"));
        var phone = site.Peer(record.Logins["gateway"].Name);
        Assert.Equal(200, (await phone.RegisterAsync(site.Sip("gateway"), record.Logins["gateway"].SipPassword)).Status);
        await site.StartAsync("sms");
        var waiting = await network.Psap.UntilAsync("/calls", calls => calls.AsArray().Count == 1);
        Assert.Contains(DayOfWork.UndeliveredText, await network.Psap.TimelineAsync($"/calls/{waiting[0]!["id"]}", "text"));
    }

    // A later version may add members to an object, and nothing else. Times are stored to the millisecond.
    private static void AssertHolds(JsonNode? then, JsonNode? now, string path)
    {
        switch (then, now)
        {
            case (JsonObject members, JsonObject found):
                members.ToList().ForEach(member => AssertHolds(member.Value, found[member.Key], $"{path} {member.Key}"));
                break;
            case (JsonArray items, JsonArray found) when items.Count == found.Count:
                items.Index().ToList().ForEach(each => AssertHolds(each.Item, found[each.Index], $"{path} {each.Index}"));
                break;
            case (JsonValue was, JsonValue found) when was.TryGetValue(out DateTimeOffset time):
                Assert.True(time.ToUnixTimeMilliseconds() == ((DateTimeOffset)found).ToUnixTimeMilliseconds(), path);
                break;
            default:
                Assert.True(JsonNode.DeepEquals(then, now), $"{path} was {then}, and is {now}");
                break;
        }
    }

    private async Task<string?> DatabaseForAsync(string folder)
    {
        if (Path.GetFileName(folder) != "postgres")
        {
            return null;
        }

        await postgres.DisposeAsync();
        await postgres.InitializeAsync();
        return postgres.ConnectionString;
    }
}
