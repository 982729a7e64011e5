using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Platform.Accounts;

namespace Ng911.Psapd.Api;

internal sealed record Login(string Name, string Password);

/// <param name="Token">Goes in <c>Authorization: Bearer</c>.</param>
internal sealed record SignedIn(string Token, string Name, string Role);

internal static class SignInRoutes
{
    // Longer than any shift, so that nobody is signed out during a call.
    private static readonly TimeSpan Lifetime = TimeSpan.FromHours(24);

    public static void Map(RouteGroupBuilder api)
    {
        api.MapPost("/login", LoginAsync).AllowAnonymous().Produces<SignedIn>().WithSummary("Sign in");
        api.MapPost("/logout", Logout).WithSummary("Sign out");
    }

    private static async Task<IResult> LoginAsync(Login login, HttpContext context, AccountStore accounts, SignIns signIns, SignInThrottle throttle)
    {
        var address = context.Connection.RemoteIpAddress;
        if (throttle.Attempt(address, login.Name) is { } wait)
        {
            var seconds = (int)Math.Ceiling(wait.TotalSeconds);
            context.Response.Headers.RetryAfter = $"{seconds}";
            return Problems.Of(429, $"Too many attempts. Try again in {seconds} seconds.");
        }

        if (await accounts.SignInAsync(login.Name, login.Password) is not { } account)
        {
            return Problems.Of(401, "The name or the password is wrong.");
        }

        throttle.Succeeded(address, login.Name);
        return Results.Ok(new SignedIn(signIns.Issue(account.Name, Lifetime), account.Name, account.Role));
    }

    private static IResult Logout(User user, SignIns signIns)
    {
        signIns.Revoke(user.Token);
        return Results.NoContent();
    }
}
