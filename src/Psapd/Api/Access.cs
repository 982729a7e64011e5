using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Platform.Accounts;

namespace Ng911.Psapd.Api;

/// <summary>The signed-in account that makes a request. A route takes it as a parameter.</summary>
internal sealed record User(Account Account, string Token)
{
    public string Name => Account.Name;

    public bool IsSupervisor => Roles.Includes(Account.Role, Roles.Supervisor);

    public static ValueTask<User?> BindAsync(HttpContext context) => ValueTask.FromResult(context.Features.Get<User>());
}

/// <summary>Guards everything under <c>/api</c>. A route needs a sign-in unless it says otherwise, so a new one cannot be left open.</summary>
internal static class Access
{
    public static T RequireRole<T>(this T route, string role)
        where T : IEndpointConventionBuilder => route.WithMetadata(new RequiredRole(role));

    public static async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Request.Path.StartsWithSegments("/api") && await RefusalAsync(context) is { } refusal)
        {
            await refusal.ExecuteAsync(context);
            return;
        }

        await next(context);
    }

    private static async Task<IResult?> RefusalAsync(HttpContext context)
    {
        var route = context.GetEndpoint()?.Metadata;
        context.Response.Headers.CacheControl = "no-store";
        if (route?.GetMetadata<IAllowAnonymous>() is not null)
        {
            return null;
        }

        var token = context.Request.Headers.Authorization.ToString().Split(' ') is ["Bearer", var bearer] ? bearer : null;
        if (token is null || await context.RequestServices.GetRequiredService<SignIns>().AccountOfAsync(token) is not { } account)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            return Problems.Of(401, "Sign in first.");
        }

        context.Features.Set(new User(account, token));
        return route?.GetMetadata<RequiredRole>() is { Role: var role } && !Roles.Includes(account.Role, role)
            ? Problems.Of(403, $"This needs the role {role}.")
            : null;
    }

    private sealed record RequiredRole(string Role);
}
