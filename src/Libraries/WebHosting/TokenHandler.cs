using System.Security.Claims;
using System.Text.Encodings.Web;
using Microsoft.AspNetCore.Authentication;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.Extensions.Options;

namespace Ng911.WebHosting;

/// <summary>The base of our authentication schemes. It logs nothing, so that strangers' requests cannot fill the log.</summary>
internal abstract class TokenHandler(IOptionsMonitor<AuthenticationSchemeOptions> options)
    : AuthenticationHandler<AuthenticationSchemeOptions>(options, NullLoggerFactory.Instance, UrlEncoder.Default)
{
    protected string? BearerToken => BearerTokenOf(Request);

    public static string? BearerTokenOf(HttpRequest request) =>
        request.Headers.Authorization.ToString().Split(' ') is ["Bearer", var token] ? token : null;

    protected AuthenticateResult Success(IEnumerable<Claim> claims) =>
        AuthenticateResult.Success(new(new ClaimsPrincipal(new ClaimsIdentity(claims, Scheme.Name)), Scheme.Name));
}
