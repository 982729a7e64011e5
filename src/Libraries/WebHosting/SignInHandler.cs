using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Options;
using Ng911.Platform.Accounts;
using Ng911.Platform.Hosting;

namespace Ng911.WebHosting;

/// <summary>Authenticates an account by its bearer token, or by its cookie if the request has no bearer token.</summary>
internal sealed class SignInHandler(IOptionsMonitor<AuthenticationSchemeOptions> options, SignIns signIns, WebSite site)
    : TokenHandler(options)
{
    public const string SchemeName = "SignIn";

    /// <summary>Cookies ignore ports, so each service on a host needs a name of its own.</summary>
    public static string CookieName(HttpContext context) =>
        $"ng911-{context.RequestServices.GetRequiredService<ServiceContext>().Name}";

    /// <summary>True for every path under <c>/api</c>, known or not, unless its route allows anonymous requests.</summary>
    public static bool IsRequiredFor(HttpContext context)
    {
        if (!context.Request.Path.StartsWithSegments("/api"))
        {
            return false;
        }

        return context.GetEndpoint() switch
        {
            null => true,
            RouteEndpoint route => route.Metadata.GetMetadata<IAllowAnonymous>() is null,

            // Any other endpoint is the router's own 405 or 415 response, which signing in would not change.
            _ => false,
        };
    }

    protected override async Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        // Looking up a token can need the database. Open routes must work while that is unavailable, whatever cookie is sent.
        if (!IsRequiredFor(Context) || (BearerToken ?? Request.Cookies[CookieName(Context)]) is not { } token)
        {
            return AuthenticateResult.NoResult();
        }

        if (await signIns.AccountOfAsync(token) is not { } account)
        {
            return AuthenticateResult.Fail("The token is unknown, expired or revoked.");
        }

        Context.Features.Set(new User(account, token));
        var roles = site.RolesIncludedIn(account.Role).Select(role => new Claim(ClaimTypes.Role, role));
        return Success([new Claim(ClaimTypes.Name, account.Name), .. roles]);
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        Response.Headers.WWWAuthenticate = "Bearer";
        return Problems.Of(401, "Sign in first.").ExecuteAsync(Context);
    }
}
