using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Accounts;
using Ng911.Psapd.Distribution;
using Ng911.Psapd.Incidents;
using Ng911.Sip;

namespace Ng911.Psapd.Api;

/// <param name="Role">call-taker, supervisor or administrator.</param>
internal sealed record AccountView(string Name, string Role, IReadOnlyList<string> Skills, IReadOnlyList<string> Languages)
{
    public Account ToAccount() => new(Name, Role) { Skills = Skills, Languages = Languages };
}

/// <summary>What administrators manage: accounts, their tokens, and incident types.</summary>
internal static partial class AdminRoutes
{
    private static readonly TimeSpan TokenLifetime = TimeSpan.FromDays(365);

    public static void Map(RouteGroupBuilder api)
    {
        var admin = api.MapGroup("").RequireRole(Roles.Administrator).AddEndpointFilter(LogChangeAsync);
        admin.MapGet("/accounts", ListAsync).WithSummary("All accounts");
        admin.MapPost("/accounts", AddAsync).Produces<Credentials>()
            .WithSummary("Create an account; its passwords are shown only now");
        admin.MapPut("/accounts/{name}", ChangeAsync).WithSummary("Set an account's role, skills and languages");
        admin.MapDelete("/accounts/{name}", RemoveAsync).WithSummary("Delete an account");
        admin.MapPost("/accounts/{name}/passwords", ResetAsync).Produces<Credentials>()
            .WithSummary("Replace its passwords and end its tokens");
        admin.MapPost("/accounts/{name}/tokens", IssueAsync).Produces<SignedIn>()
            .WithSummary("A token for a dispatch system, good for a year; one for your own account ends with your sign-in");
        admin.MapPut("/incident-types", ReplaceTypes).WithSummary("Replace the incident types");
    }

    private static IResult NoSuchAccount => Problems.Of(404, "There is no such account.");

    private static IResult NoSuchRole => Problems.Of(400, $"The role must be one of {string.Join(", ", Roles.All)}.");

    private static async Task<List<AccountView>> ListAsync(AccountStore accounts) =>
    [
        .. (await accounts.ListAsync())
            .Select(account => new AccountView(account.Name, account.Role, account.Skills, account.Languages)),
    ];

    private static async Task<IResult> AddAsync(AccountView account, AccountStore accounts) =>
        Roles.All.Contains(account.Role) ? Results.Ok(await accounts.AddAsync(account.ToAccount())) : NoSuchRole;

    // An administrator cannot remove or demote themselves, so there is always one left.
    private static async Task<IResult> ChangeAsync(
        string name, AccountView account, User user, AccountStore accounts, EventLoop loop, Roster roster)
    {
        if (!Roles.All.Contains(account.Role) || (name == user.Name && account.Role != user.Account.Role))
        {
            return name == user.Name ? Problems.Of(409, "You cannot change your own role.") : NoSuchRole;
        }

        if (await accounts.ChangeAsync(account.ToAccount() with { Name = name }) is not { } changed)
        {
            return NoSuchAccount;
        }

        await loop.InvokeAsync(() => roster.Update(changed));
        return Results.NoContent();
    }

    private static async Task<IResult> RemoveAsync(
        string name, User user, AccountStore accounts, SignIns signIns, EventLoop loop, Roster roster)
    {
        if (name == user.Name || await loop.InvokeAsync(() => roster.Find(name) is { Calls.Count: > 0 }))
        {
            return Problems.Of(409, name == user.Name ? "You cannot delete your own account." : $"{name} is on a call.");
        }

        if (!await accounts.RemoveAsync(name))
        {
            return NoSuchAccount;
        }

        await signIns.RevokeAllAsync(name);
        await loop.InvokeAsync(() => roster.Remove(name));
        return Results.NoContent();
    }

    private static async Task<IResult> ResetAsync(string name, User user, AccountStore accounts, SignIns signIns)
    {
        if (await accounts.ResetPasswordsAsync(name) is not { } credentials)
        {
            return NoSuchAccount;
        }

        // Someone who resets their own must stay signed in long enough to read them.
        await signIns.RevokeAllAsync(name, except: user.Token);
        return Results.Ok(credentials);
    }

    // A token for one's own account expires with the sign-in that asked for it.
    private static async Task<IResult> IssueAsync(string name, User user, AccountStore accounts, SignIns signIns) =>
        await accounts.FindAsync(name) is { } account
            ? Results.Ok(new SignedIn(
                signIns.Issue(name, TokenLifetime, parent: name == user.Name ? user.Token : null), name, account.Role))
            : NoSuchAccount;

    private static IResult ReplaceTypes(List<IncidentType> replacement, IncidentTypes types)
    {
        types.Replace(replacement);
        return Results.NoContent();
    }

    private static async ValueTask<object?> LogChangeAsync(EndpointFilterInvocationContext call, EndpointFilterDelegate next)
    {
        var (result, http) = (await next(call), call.HttpContext);
        if (!HttpMethods.IsGet(http.Request.Method) && result is IStatusCodeHttpResult { StatusCode: < 300 })
        {
            var logger = http.RequestServices.GetRequiredService<ILogger<AccountView>>();
            var (by, account) = (http.Features.Get<User>()?.Name, call.Arguments.OfType<AccountView>().FirstOrDefault());
            LogChange(logger, by, http.Request.Method, http.Request.Path, account?.Name ?? "", account?.Role ?? "");
        }

        return result;
    }

    [LoggerMessage(LogLevel.Information, "Administrator {By}: {Method} {Path} {Account} {Role}")]
    private static partial void LogChange(
        ILogger logger, string? by, string method, PathString path, string account, string role);
}
