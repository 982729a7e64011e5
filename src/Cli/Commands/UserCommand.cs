using System.CommandLine;
using System.Text.Json;
using Ng911.Platform;
using Ng911.Platform.Accounts;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Cli.Commands;

internal static class UserCommand
{
    private static readonly Argument<string> Name =
        new("NAME") { Description = "The sign-in name, and the user name of the phone." };

    private static readonly Option<string> ServiceName =
        new("--service") { Description = "The service that has the account.", HelpName = "NAME", Required = true };

    public static Command Create() => new("user", "Manage accounts. The service may be running.")
    {
        Add(),
        OnAccounts(new("list", "List the accounts.") { Options.Json }, ListAsync),
        OnAccounts(new("reset", "Replace an account's passwords, and end its sign-ins.") { Name, Options.Json }, ResetAsync),
        OnAccounts(new("remove", "Delete an account.") { Name }, RemoveAsync),
    };

    private static Command Add()
    {
        var role = new Option<string>("--role") { Description = "call-taker (the default), supervisor or administrator." };
        var skills = new Option<string[]>("--skill") { Description = "A skill, such as fire, text or video. May be repeated." };
        var languages = new Option<string[]>("--language") { Description = "A language spoken, such as es. May be repeated." };
        var add = new Command("add", "Create an account, and print its passwords once.")
        {
            Name, role, skills, languages, Options.Json,
        };
        return OnAccounts(add, async (parsed, service, accounts) =>
        {
            var account = new Account(parsed.GetRequiredValue(Name), RoleAt(service, parsed.GetValue(role)))
            {
                Skills = Words(parsed.GetValue(skills)),
                Languages = Words(parsed.GetValue(languages)),
            };
            Print(parsed, $"Added {account} to {service.Context.Name}.", account, await accounts.AddAsync(account));
        });
    }

    private static async Task ListAsync(ParseResult parsed, Service service, AccountStore accounts)
    {
        var all = await accounts.ListAsync();
        Console.WriteLine(
            parsed.GetValue(Options.Json)
                ? JsonSerializer.Serialize(
                    all.Select(each => new { each.Name, each.Role, each.Skills, each.Languages }), JsonSerializerOptions.Web)
            : all.Count == 0 ? $"{service.Context.Name} has no account yet."
            : string.Join('\n', all));
    }

    private static async Task ResetAsync(ParseResult parsed, Service service, AccountStore accounts)
    {
        var name = parsed.GetRequiredValue(Name);
        var account = await accounts.FindAsync(name);
        await accounts.EndSignInsAsync(name);
        if (await accounts.ResetPasswordsAsync(name) is not { } credentials || account is null)
        {
            throw NoSuch(name, service);
        }

        Print(parsed, $"{account} has new passwords.", account, credentials);
    }

    private static async Task RemoveAsync(ParseResult parsed, Service service, AccountStore accounts)
    {
        var name = parsed.GetRequiredValue(Name);
        await accounts.EndSignInsAsync(name);
        Console.WriteLine(
            await accounts.RemoveAsync(name) ? $"Removed {name} from {service.Context.Name}." : throw NoSuch(name, service));
    }

    private static Command OnAccounts(Command command, Func<ParseResult, Service, AccountStore, Task> work)
    {
        command.Add(ServiceName);
        command.Add(Options.Config);
        command.SetAction(async parsed =>
        {
            var service = Options.DeploymentIn(parsed).Named(parsed.GetRequiredValue(ServiceName));
            if (service.Roles.Count == 0)
            {
                throw new InputException($"{service.Context.Name} has no accounts; name a PSAP or a gateway.");
            }

            using var store = new Store(service);
            await Options.OnDatabaseAsync(() => work(parsed, service, new AccountStore(store)));
        });
        return command;
    }

    private static void Print(ParseResult parsed, string news, Account account, Credentials credentials)
    {
        var (password, sipPassword) = credentials;
        Console.WriteLine(parsed.GetValue(Options.Json)
            ? JsonSerializer.Serialize(new { account.Name, account.Role, password, sipPassword }, JsonSerializerOptions.Web)
            : $"{news} These are not shown again:\n  password:    {password}\n  sipPassword: {sipPassword}");
    }

    private static InputException NoSuch(string name, Service service) => new($"{service.Context.Name} has no account {name}.");

    private static string[] Words(string[]? given) =>
    [
        .. (given ?? [])
            .SelectMany(words => words.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)),
    ];

    private static string RoleAt(Service service, string? asked) => asked is null
        ? service.Roles[0]
        : service.Roles.FirstOrDefault(role =>
                role.Replace("-", "").Equals(asked.Replace("-", ""), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"{asked} is not a role at {service.Context.Name}; give one of {string.Join(", ", service.Roles)}.");
}
