using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Authorization.Infrastructure;
using Microsoft.AspNetCore.Authorization.Policy;
using Microsoft.AspNetCore.Http;

namespace Ng911.WebHosting;

/// <summary>Gives a 403 response a body that names the requirement which the request did not meet.</summary>
internal sealed class ForbiddenResponses : IAuthorizationMiddlewareResultHandler
{
    private readonly AuthorizationMiddlewareResultHandler _default = new();

    public Task HandleAsync(
        RequestDelegate next, HttpContext context, AuthorizationPolicy policy, PolicyAuthorizationResult authorizeResult)
    {
        var unmet = authorizeResult.AuthorizationFailure?.FailedRequirements ?? [];
        if (unmet.OfType<SameOriginRequirement>().Any())
        {
            return Problems.Of(403, "The request did not come from the console's own page.").ExecuteAsync(context);
        }

        if (unmet.OfType<RolesAuthorizationRequirement>().LastOrDefault() is { } roles)
        {
            return Problems.Of(403, $"This needs the role {roles.AllowedRoles.First()}.").ExecuteAsync(context);
        }

        return _default.HandleAsync(next, context, policy, authorizeResult);
    }
}
