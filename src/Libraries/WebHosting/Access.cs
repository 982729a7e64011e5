using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace Ng911.WebHosting;

/// <summary>
/// Sets up authentication and authorization. Everything under <c>/api</c> needs a sign-in unless its route says otherwise, so no
/// route is left open by accident.
/// </summary>
internal static class Access
{
    private static readonly AuthorizationPolicy SignedIn = new AuthorizationPolicyBuilder(SignInHandler.SchemeName)
        .RequireAssertion(IsSignedInWhereRequired)
        .AddRequirements(new SameOriginRequirement())
        .Build();

    public static IServiceCollection AddAccess(this IServiceCollection parts) => parts
        .AddTokenScheme<SignInHandler>(SignInHandler.SchemeName)
        .AddAuthorization(options => options.FallbackPolicy = SignedIn)
        .AddSingleton<IAuthorizationMiddlewareResultHandler, ForbiddenResponses>();

    public static IServiceCollection AddTokenScheme<THandler>(this IServiceCollection parts, string scheme)
        where THandler : TokenHandler
    {
        // AddAuthentication would also start Data Protection, which we do not use and which writes keys to the home directory.
        new AuthenticationBuilder(parts.AddAuthenticationCore()).AddScheme<AuthenticationSchemeOptions, THandler>(scheme, null);
        return parts;
    }

    /// <summary>Admits accounts with this role or a higher one.</summary>
    public static T RequireRole<T>(this T route, string role)
        where T : IEndpointConventionBuilder => route.RequireAuthorization(policy => policy.Combine(SignedIn).RequireRole(role));

    /// <summary>
    /// Admits the holders of another scheme's token in place of signed-in accounts. The check runs after the route's parameters
    /// are read, so a malformed request gets 400 whatever its token.
    /// </summary>
    public static RouteGroupBuilder RequireToken(this RouteGroupBuilder group, string scheme) =>
        group.AllowAnonymous().AddEndpointFilter(async (call, next) =>
        {
            var result = await call.HttpContext.AuthenticateAsync(scheme);
            return result.Succeeded ? await next(call) : Results.Challenge(authenticationSchemes: [scheme]);
        });

    // The fallback policy also covers what is outside /api, such as the console's files and /healthz.
    private static bool IsSignedInWhereRequired(AuthorizationHandlerContext context) =>
        context.User.Identity is { IsAuthenticated: true }
        || (context.Resource is HttpContext http && !SignInHandler.IsRequiredFor(http));
}
