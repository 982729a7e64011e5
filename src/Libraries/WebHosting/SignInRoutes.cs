using System.Net;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Ng911.Platform.Accounts;

namespace Ng911.WebHosting;

internal sealed record Login(string Name, string Password);

/// <summary>A name and password, or a sign-in link's token. A cookie given for a token expires with it.</summary>
internal sealed record NewSession(string? Name = null, string? Password = null, string? Token = null);

/// <param name="Token">Goes in <c>Authorization: Bearer</c>.</param>
internal sealed record SignedIn(string Token, string Name, string Role);

internal static partial class SignInRoutes
{
    // Longer than any shift, so that nobody is signed out during a call.
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(24);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/login", LoginAsync).AllowAnonymous().Produces<SignedIn>().WithSummary("Sign in, for a token");
        api.MapPost("/session", OpenSessionAsync).AllowAnonymous().WithSummary("Sign a browser in, for a cookie");
        api.MapPost("/logout", Logout).WithSummary("Sign out");
    }

    private static Task<IResult> LoginAsync(
        Login login, HttpContext context, AccountStore accounts, SignIns signIns, SignInThrottle throttle) =>
        AttemptAsync(context, throttle, login.Name, () => accounts.SignInAsync(login.Name, login.Password), account =>
            Results.Ok(new SignedIn(signIns.Issue(account.Name, Lifetime), account.Name, account.Role)));

    private static Task<IResult> OpenSessionAsync(
        NewSession asked,
        HttpContext context,
        AccountStore accounts,
        SignIns signIns,
        SignInThrottle throttle,
        WebSite site)
    {
        Task<Account?> CheckAsync() => asked.Token is { } token
            ? signIns.AccountOfAsync(token)
            : accounts.SignInAsync(asked.Name ?? "", asked.Password ?? "");

        // A name sent with a token is ignored. Otherwise any valid token could reset the throttle for another account.
        var name = asked.Token is null ? asked.Name ?? "" : "";
        return AttemptAsync(context, throttle, name, CheckAsync, account =>
        {
            var cookie = signIns.Issue(account.Name, Lifetime, parent: asked.Token);
            context.Response.Cookies.Append(SignInHandler.CookieName(context), cookie, new CookieOptions
            {
                HttpOnly = true,
                SameSite = SameSiteMode.Strict,
                Secure = site.PublicUrl?.Scheme == "https",
            });
            return Results.NoContent();
        });
    }

    private static async Task<IResult> AttemptAsync(
        HttpContext context, SignInThrottle throttle, string name, Func<Task<Account?>> check, Func<Account, IResult> admit)
    {
        var address = context.Connection.RemoteIpAddress;
        if (throttle.Attempt(address, name) is { } wait)
        {
            var seconds = (int)Math.Ceiling(wait.TotalSeconds);
            context.Response.Headers.RetryAfter = $"{seconds}";
            return Problems.Of(429, $"Too many attempts. Try again in {seconds} seconds.");
        }

        if (await check() is not { } account)
        {
            // An unknown name is not logged, because it may be a password typed into the wrong field.
            var accounts = context.RequestServices.GetRequiredService<AccountStore>();
            var known = accounts.LastKnown(name);
            LogRefused(context.RequestServices.GetRequiredService<ILogger<Login>>(), known?.Name ?? "an unknown name", address);
            return known is null && accounts.IsAway
                ? Problems.Of(503, "The accounts cannot be read, because the database cannot be used.")
                : Problems.Of(401, "The name or the password is wrong.");
        }

        throttle.Succeeded(address, name);
        return admit(account);
    }

    private static IResult Logout(User user, SignIns signIns, HttpContext context)
    {
        signIns.Revoke(user.Token);
        context.Response.Cookies.Delete(SignInHandler.CookieName(context));
        return Results.NoContent();
    }

    [LoggerMessage(LogLevel.Warning, "Refused a sign-in as {Name} from {Address}")]
    private static partial void LogRefused(ILogger logger, string name, IPAddress? address);
}
