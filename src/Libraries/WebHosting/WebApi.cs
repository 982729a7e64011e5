using System.Text.Json;
using System.Text.Json.Serialization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.OpenApi;
using Ng911.Platform;
using Ng911.Platform.Accounts;
using Ng911.Platform.Files;
using Ng911.Platform.Storage;

namespace Ng911.WebHosting;

/// <summary>What the consoles' APIs share: JSON settings, error responses, OpenAPI, sign-in and the map.</summary>
internal static class WebApi
{
    public static IServiceCollection AddWebApi(this IServiceCollection parts, WebSite site) => parts
        .AddSingleton(site)
        .AddSingleton(new MapLayers(site.Map))
        .AddSingleton<SignIns>()
        .AddSingleton<SignInThrottle>()
        .AddAccess()
        .AddSingleton<AccountWatch>()
        .AddHostedService(made => made.GetRequiredService<AccountWatch>())
        .Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true)
        .ConfigureHttpJsonOptions(options =>
        {
            options.SerializerOptions.Converters.Add(
                new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
            options.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
            options.SerializerOptions.RespectNullableAnnotations = true;
            options.SerializerOptions.RespectRequiredConstructorParameters = true;
        });

    /// <summary>For <c>AddOpenApi</c>, which a service must call itself for its XML comments to be read.</summary>
    public static void Describe(OpenApiOptions options) => options.AddDocumentTransformer(DescribeAsync);

    /// <returns>The group under <c>/api</c>, for the service's own routes.</returns>
    public static RouteGroupBuilder MapWebApi(this WebApplication routes)
    {
        routes.Use(ExplainFailuresAsync);
        routes.UseWebSockets();
        routes.Use(PreventCachingAsync);
        routes.UseAuthentication();
        routes.UseAuthorization();
        routes.MapOpenApi();
        var api = routes.MapGroup("/api");
        SignInRoutes.Map(api);
        api.MapFeatures();
        return api;
    }

    public static void MapFeatures(this RouteGroupBuilder group) => group
        .MapGet("/map", (double south, double west, double north, double east, MapLayers map) =>
            map.Within(south, west, north, east))
        .WithSummary("Boundaries, roads and addresses in a view");

    private static Task DescribeAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancellation)
    {
        document.Info =
            new OpenApiInfo { Title = context.ApplicationServices.GetRequiredService<WebSite>().Title, Version = "1" };
        var bearer = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" };
        document.AddComponent<IOpenApiSecurityScheme>("token", bearer);
        document.Security = [new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
        return Task.CompletedTask;
    }

    private static Task PreventCachingAsync(HttpContext context, RequestDelegate next)
    {
        if (context.Request.Path.StartsWithSegments("/api"))
        {
            context.Response.Headers.CacheControl = "no-store";
        }

        return next(context);
    }

    private static string CauseOf(BadHttpRequestException error) => error switch
    {
        { InnerException: JsonException json } => JsonFault.Of(json),
        _ when error.Message.Contains("no body was provided", StringComparison.Ordinal) => "Send a JSON object as the body.",
        _ => (error.InnerException ?? error).Message,
    };

    private static async Task ExplainFailuresAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { StatusCode: 415, HasStarted: false })
            {
                await Problems.Of(415, "Send JSON, with the header Content-Type: application/json.").ExecuteAsync(context);
            }
        }
        catch (BadHttpRequestException error)
        {
            await Problems.Of(error.StatusCode, CauseOf(error)).ExecuteAsync(context);
        }
        catch (InputException error)
        {
            await Problems.Of(400, error.Message).ExecuteAsync(context);
        }
        catch (Exception error) when (Store.IsOutage(error) && !context.Response.HasStarted)
        {
            await Problems.Of(503, "The database cannot be reached. Calls in progress are not affected.").ExecuteAsync(context);
        }
    }
}
