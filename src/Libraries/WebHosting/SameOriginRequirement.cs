using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Ng911.WebHosting;

/// <summary>
/// Prevents cross-site request forgery. A browser adds the cookie to requests from any page, so a request that is signed in by
/// cookie must show that it comes from the console.
/// </summary>
internal sealed class SameOriginRequirement : AuthorizationHandler<SameOriginRequirement, HttpContext>, IAuthorizationRequirement
{
    // A browser does not let another site's page set a custom header.
    private const string ConsoleHeader = "X-Ng911-Console";

    protected override Task HandleRequirementAsync(
        AuthorizationHandlerContext context, SameOriginRequirement requirement, HttpContext resource)
    {
        var usesCookie = resource.Features.Get<User>() is not null && TokenHandler.BearerTokenOf(resource.Request) is null;
        if (!usesCookie || IsFromConsole(resource))
        {
            context.Succeed(requirement);
        }

        return Task.CompletedTask;
    }

    private static bool IsFromConsole(HttpContext context)
    {
        var request = context.Request;

        // A page cannot add headers to a WebSocket request, but the browser always sends Origin.
        if (context.WebSockets.IsWebSocketRequest)
        {
            var publicUrl = context.RequestServices.GetRequiredService<WebSite>().PublicUrl;
            return Uri.TryCreate(request.Headers.Origin, UriKind.Absolute, out var origin)
                && (origin.Authority == request.Host.Value || origin.Authority == publicUrl?.Authority);
        }

        if (request.Headers["Sec-Fetch-Site"].ToString() is "cross-site" or "same-site")
        {
            return false;
        }

        return HttpMethods.IsGet(request.Method) || request.Headers.ContainsKey(ConsoleHeader);
    }
}
