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
using Ng911.Platform.Storage;
using Ng911.Psapd.Records;

namespace Ng911.Psapd.Api;

/// <summary>Puts the PSAP's HTTP API together.</summary>
internal static class ApiSetup
{
    public static IServiceCollection AddApi(this IServiceCollection parts) => parts
        .AddSingleton<SignIns>()
        .AddSingleton<SignInThrottle>()
        .AddSingleton<Views>()
        .AddSingleton<CallAccess>()
        .AddSingleton<Board>()
        .AddSingleton<Statistics>()
        .AddSingleton<Discrepancies>()
        .AddOpenApi(options => options.AddDocumentTransformer(DescribeAsync))
        .Configure<RouteHandlerOptions>(options => options.ThrowOnBadRequest = true)
        .ConfigureHttpJsonOptions(options =>
        {
            options.SerializerOptions.Converters.Add(
                new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false));
            options.SerializerOptions.NumberHandling = JsonNumberHandling.Strict;
            options.SerializerOptions.RespectNullableAnnotations = true;
            options.SerializerOptions.RespectRequiredConstructorParameters = true;
        });

    public static void MapApi(this WebApplication routes)
    {
        routes.Use(ExplainFailuresAsync);
        routes.UseWebSockets();
        routes.Use(Access.GuardAsync);
        routes.MapOpenApi();
        var api = routes.MapGroup("/api");
        SignInRoutes.Map(api);
        CallTakerRoutes.Map(api);
        CallRoutes.Map(api);
        ControlRoutes.Map(api.MapGroup("/calls/{id}"));
        IncidentRoutes.Map(api, routes);
        LiveRoutes.Map(api);
        LogRoutes.Map(api);
        AdminRoutes.Map(api);
        DiversionRoutes.Map(api);
        ConsoleRoutes.Map(api);
    }

    private static Task DescribeAsync(
        OpenApiDocument document, OpenApiDocumentTransformerContext context, CancellationToken cancellation)
    {
        document.Info = new OpenApiInfo { Title = "Ng911 PSAP", Version = "1" };
        var bearer = new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" };
        document.AddComponent<IOpenApiSecurityScheme>("token", bearer);
        document.Security = [new() { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
        return Task.CompletedTask;
    }

    private static async Task ExplainFailuresAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (BadHttpRequestException error)
        {
            await Problems.Of(error.StatusCode, (error.InnerException ?? error).Message).ExecuteAsync(context);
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
