using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Ng911.Platform.Accounts;
using Ng911.Platform.Hosting;

namespace Ng911.WebHosting;

/// <summary>The signed-in account that makes a request. A route takes it as a parameter.</summary>
internal sealed record User(Account Account, string Token)
{
    public string Name => Account.Name;

    public static ValueTask<User?> BindAsync(HttpContext context) => ValueTask.FromResult(context.Features.Get<User>());
}

/// <summary>
/// Guards everything under <c>/api</c>. A route needs a sign-in unless it says otherwise, so none is left open by accident.
/// </summary>
internal static class Access
{
    /// <summary>
    /// Another site's page cannot send a header of its own choosing, so this one shows that a request is the console's.
    /// </summary>
    private const string ConsoleHeader = "X-Ng911-Console";

    public static T RequireRole<T>(this T route, string role)
        where T : IEndpointConventionBuilder => route.WithMetadata(new RequiredRole(role));

    /// <summary>Cookies ignore ports, so each service on a host needs a name of its own.</summary>
    public static string CookieName(HttpContext context) =>
        $"ng911-{context.RequestServices.GetRequiredService<ServiceContext>().Name}";

    public static string? BearerOf(HttpContext context) =>
        context.Request.Headers.Authorization.ToString().Split(' ') is ["Bearer", var token] ? token : null;

    public static async Task GuardAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Request.Path.StartsWithSegments("/api") && await RefusalAsync(context) is { } refusal)
        {
            await refusal.ExecuteAsync(context);
            return;
        }

        await next(context);
    }

    private static WebSite SiteOf(HttpContext context) => context.RequestServices.GetRequiredService<WebSite>();

    private static async Task<IResult?> RefusalAsync(HttpContext context)
    {
        var route = context.GetEndpoint()?.Metadata;
        context.Response.Headers.CacheControl = "no-store";

        // An endpoint that is no route is the router's own refusal of a method or a media type, which signing in would not cure.
        if (route?.GetMetadata<IAllowAnonymous>() is not null || context.GetEndpoint() is not (null or RouteEndpoint))
        {
            return null;
        }

        var bearer = BearerOf(context);
        var token = bearer ?? context.Request.Cookies[CookieName(context)];
        if (token is null || await context.RequestServices.GetRequiredService<SignIns>().AccountOfAsync(token) is not { } account)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            return Problems.Of(401, "Sign in first.");
        }

        if (bearer is null && MayBeForged(context))
        {
            return Problems.Of(403, "The request did not come from the console's own page.");
        }

        context.Features.Set(new User(account, token));
        return route?.GetMetadata<RequiredRole>() is { Role: var role } && !SiteOf(context).Includes(account.Role, role)
            ? Problems.Of(403, $"This needs the role {role}.")
            : null;
    }

    // A browser adds the cookie to any page's request. A socket can carry no header, but always tells its origin.
    private static bool MayBeForged(HttpContext context)
    {
        var request = context.Request;
        if (!context.WebSockets.IsWebSocketRequest)
        {
            return request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site"
                || (!HttpMethods.IsGet(request.Method) && !request.Headers.ContainsKey(ConsoleHeader));
        }

        var published = SiteOf(context).PublicUrl;
        return !Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
            || (origin.Authority != request.Host.Value && origin.Authority != published?.Authority);
    }

    private sealed record RequiredRole(string Role);
}
