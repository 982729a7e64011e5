using System.Globalization;
using System.Net.Http.Headers;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Ng911.Platform;
using Ng911.Platform.Accounts;
using Ng911.Platform.Storage;

namespace Ng911.Esrp.Policies;

/// <summary>The HTTP API for policies, behind Basic authentication with the ESRP's own accounts.</summary>
internal sealed class PolicyRoutes(PolicyStore store, LivePolicy live, AccountStore accounts, SignInThrottle throttle)
{
    private const string User = "user";

    public void MapTo(IEndpointRouteBuilder routes)
    {
        var api = routes.MapGroup("/policies").AddEndpointFilter(GuardAsync);
        api.MapGet("", async (HttpResponse response) => Show(await store.LatestAsync(), response));
        api.MapPut("", (HttpRequest request) => ReplaceAsync(request));
        api.MapGet("/versions", async () =>
            Results.Json((await store.HistoryAsync()).Select(each => new { each.Version, each.Author, each.Created })));
        api.MapGet("/versions/{version:long}", async (long version, HttpResponse response) =>
            await store.FindAsync(version) is { } found ? Show(found, response) : Problem(404, "There is no such version."));
    }

    private static IResult Problem(int status, string detail) => Results.Problem(detail, statusCode: status);

    private static IResult Show(PolicyVersion version, HttpResponse response)
    {
        response.Headers.ETag = $"\"{version.Version}\"";
        return Results.Text(version.Document, "application/json");
    }

    private static string[] CredentialsOf(HttpRequest request)
    {
        var bytes = new byte[256];
        return AuthenticationHeaderValue.TryParse(request.Headers.Authorization, out var header)
            && header.Scheme.Equals("Basic", StringComparison.OrdinalIgnoreCase)
            && Convert.TryFromBase64String(header.Parameter ?? "", bytes, out var length)
                ? Encoding.UTF8.GetString(bytes, 0, length).Split(':', 2)
                : [];
    }

    private async Task<IResult> ReplaceAsync(HttpRequest request)
    {
        using var body = new StreamReader(request.Body);
        var document = await body.ReadToEndAsync();
        var after = request.Headers.IfMatch is [{ } tag] && tag != "*"
            ? long.TryParse(tag.Trim('"'), CultureInfo.InvariantCulture, out var expected) ? expected : -1
            : (await store.LatestAsync()).Version;
        if (await store.AddAsync(document, "The body", (string)request.HttpContext.Items[User]!, after) is not { } added)
        {
            return Problem(412, "The policies have changed since that version; read them again.");
        }

        await live.RefreshAsync();
        request.HttpContext.Response.Headers.ETag = $"\"{added.Version}\"";
        return Results.Json(new { added.Version });
    }

    private async ValueTask<object?> GuardAsync(EndpointFilterInvocationContext invocation, EndpointFilterDelegate next)
    {
        var (http, source) = (invocation.HttpContext, invocation.HttpContext.Connection.RemoteIpAddress);
        var credentials = CredentialsOf(http.Request);
        if (credentials is [var claimed, _] && throttle.Attempt(source, claimed) is { } wait)
        {
            http.Response.Headers.RetryAfter = $"{Math.Ceiling(wait.TotalSeconds)}";
            return Problem(429, "There have been too many wrong passwords from this address.");
        }

        if (credentials is not [var name, var password] || await accounts.SignInAsync(name, password) is null)
        {
            http.Response.Headers.WWWAuthenticate = "Basic realm=\"ng911\"";
            return Problem(401, "Give the name and password of one of this ESRP's accounts.");
        }

        throttle.Succeeded(source, name);
        http.Items[User] = name;
        try
        {
            return await next(invocation);
        }
        catch (InputException fault)
        {
            return Problem(400, fault.Message);
        }
        catch (BadHttpRequestException error)
        {
            return Problem(error.StatusCode, error.Message);
        }
        catch (Exception error) when (Store.IsOutage(error))
        {
            return Problem(503, "The database cannot be reached. The policies in force stay so.");
        }
    }
}
