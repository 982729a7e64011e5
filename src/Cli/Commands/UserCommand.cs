using System.CommandLine;
using System.Text.Json;
using Ng911.Platform;
using Ng911.Platform.Accounts;
using Ng911.Platform.Hosting;
using Ng911.Platform.Storage;

namespace Ng911.Cli.Commands;

internal static class UserCommand
{
    public static Command Create()
    {
        var name = new Argument<string>("NAME") { Description = "The sign-in name, and the user name of the phone." };
        var serviceName = new Option<string>("--service")
        {
            Description = "The PSAP or gateway.",
            HelpName = "NAME",
            Required = true,
        };
        var role = new Option<string>("--role") { Description = "call-taker (the default), supervisor or administrator." };
        var skills = new Option<string[]>("--skill") { Description = "A skill, such as fire, text or video. May be repeated." };
        var languages = new Option<string[]>("--language") { Description = "A language spoken, such as es. May be repeated." };
        var add = new Command("add", "Create an account, and print its passwords once.")
        {
            name, serviceName, role, skills, languages, Options.Json, Options.Config,
        };
        add.SetAction(async parsed =>
        {
            var service = Options.DeploymentIn(parsed).Named(parsed.GetRequiredValue(serviceName));
            var account = new Account(parsed.GetRequiredValue(name), RoleAt(service, parsed.GetValue(role)))
            {
                Skills = Words(parsed.GetValue(skills)),
                Languages = Words(parsed.GetValue(languages)),
            };
            var (password, sipPassword) = await AddAsync(service, account);
            Console.WriteLine(parsed.GetValue(Options.Json)
                ? JsonSerializer.Serialize(new { account.Name, account.Role, password, sipPassword }, JsonSerializerOptions.Web)
                : $"Added {account} to {service.Context.Name}. These are not shown again:\n"
                    + $"  password:    {password}\n  sipPassword: {sipPassword}");
        });
        return new Command("user", "Manage accounts.") { add };
    }

    public static async Task<Credentials> AddAsync(Service service, Account account)
    {
        using var store = new Store(service);
        try
        {
            return await new AccountStore(store).AddAsync(account);
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            throw new InputException($"The database of {service.Context.Name} cannot be used: {error.Message}", error);
        }
    }

    private static string[] Words(string[]? given) =>
    [
        .. (given ?? [])
            .SelectMany(words => words.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)),
    ];

    private static string RoleAt(Service service, string? asked) => service.Roles switch
    {
        [] => throw new InputException($"{service.Context.Name} has no accounts; name a PSAP or a gateway."),
        [var usual, ..] when asked is null => usual,
        var roles => roles.FirstOrDefault(role =>
                role.Replace("-", "").Equals(asked!.Replace("-", ""), StringComparison.OrdinalIgnoreCase))
            ?? throw new InputException(
                $"{asked} is not a role at {service.Context.Name}; give one of {string.Join(", ", roles)}."),
    };
}
