using Microsoft.AspNetCore.Authentication;
using Microsoft.Extensions.Options;
using Ng911.Platform;
using Ng911.WebHosting;

namespace Ng911.Rescue.Api;

/// <summary>Authenticates a PSAP or a ground station by the service's <c>Token</c> setting.</summary>
internal sealed class ServiceTokenHandler(IOptionsMonitor<AuthenticationSchemeOptions> options, RescueOptions settings)
    : TokenHandler(options)
{
    public const string SchemeName = "ServiceToken";

    protected override Task<AuthenticateResult> HandleAuthenticateAsync()
    {
        var matches = settings.Token is { } token && Secrets.Match(BearerToken, token);
        return Task.FromResult(matches ? Success([]) : AuthenticateResult.Fail("The token is not the service's."));
    }

    protected override Task HandleChallengeAsync(AuthenticationProperties properties)
    {
        var problem = settings.Token is null
            ? Problems.Of(403, "The rescue service has no Token setting.")
            : Problems.Of(401, "The token is not the rescue service's Token.");
        return problem.ExecuteAsync(Context);
    }
}
