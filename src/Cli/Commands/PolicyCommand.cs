using System.CommandLine;
using Ng911.Esrp;
using Ng911.Esrp.Policies;
using Ng911.Platform;
using Ng911.Platform.Files;
using Ng911.Platform.Storage;

namespace Ng911.Cli.Commands;

internal static class PolicyCommand
{
    private static readonly Argument<string> File = new("FILE") { Description = "Policies in NENA's JSON." };

    public static Command Create()
    {
        var version = new Argument<long?>("VERSION") { Arity = ArgumentArity.ZeroOrOne };
        var check = new Command("check", "Validate a set of policies.") { File };
        check.SetAction(parsed =>
        {
            var path = parsed.GetRequiredValue(File);
            var policies = PolicyReader.Read(UserFile.ReadText(path), path).Policies;
            Console.WriteLine(
                $"{path} is valid. Policies: {policies.Count}. Rules: {policies.Sum(policy => policy.Rules.Count)}.");
        });
        return new Command("policy", "Check, change and inspect an ESRP's routing rules.")
        {
            check,
            OnStore(new("set", "Put a set of policies in force, in place of all the present ones.") { File }, (parsed, store) =>
                PutInForceAsync(store, UserFile.ReadText(parsed.GetRequiredValue(File)), parsed.GetRequiredValue(File))),
            OnStore(new("show", "Print a version; by default, the one in force.") { version }, async (parsed, store) =>
            {
                var wanted = parsed.GetValue(version) ?? (await store.LatestAsync()).Version;
                Console.WriteLine((await FindAsync(store, wanted)).Document.TrimEnd());
            }),
            OnStore(new("history", "List the versions."), async (_, store) =>
            {
                foreach (var each in await store.HistoryAsync())
                {
                    Console.WriteLine(Printable.Of($"{each.Version}  {each.Created:u}  {each.Author}"));
                }
            }),
            OnStore(
                new("rollback", "Put an earlier version in force again; by default, the one before this.") { version },
                async (parsed, store) =>
            {
                var earlier = await FindAsync(store, parsed.GetValue(version) ?? (await store.LatestAsync()).Version - 1);
                await PutInForceAsync(store, earlier.Document, $"version {earlier.Version}");
            }),
        };
    }

    private static async Task<PolicyVersion> FindAsync(PolicyStore store, long version) =>
        await store.FindAsync(version)
            ?? throw new InputException("There is no such version; `ng911 policy history` lists them.");

    private static async Task PutInForceAsync(PolicyStore store, string document, string origin)
    {
        var added = await store.AddAsync(document, origin, Environment.UserName, after: (await store.LatestAsync()).Version)
            ?? throw new InputException("Someone else changed the policies at the same moment; look at them, and try again.");
        Console.WriteLine($"Version {added.Version} is in force.");
    }

    private static Command OnStore(Command command, Func<ParseResult, PolicyStore, Task> work)
    {
        command.Add(Options.Service);
        command.Add(Options.Config);
        command.SetAction(async (parsed, _) =>
        {
            using var store = new Store(Options.ServiceIn<EsrpService>(parsed, "Esrp"));
            await Options.OnDatabaseAsync(() => work(parsed, new PolicyStore(store, TimeProvider.System)));
        });
        return command;
    }
}
