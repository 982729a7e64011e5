using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.StaticFiles;
using Microsoft.Extensions.DependencyInjection;

namespace Ng911.WebHosting;

/// <summary>
/// Serves the console's files, which are built into this assembly, and sets the security headers.
/// </summary>
internal static class ConsolePage
{
    private const string NotBuilt =
        "This copy of Ng911 was built without Node.js, so it has no console. Everything else works.\n"
        + "Install Node.js 20.19 or later, delete the artifacts folder, and start it again.\n";

    private static readonly FileExtensionContentTypeProvider Types = new();

    public static void MapConsole(this WebApplication routes)
    {
        var tiles = routes.Services.GetRequiredService<WebSite>().Map.Tiles;
        var policy = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; media-src 'self'; "
            + $"img-src 'self'{(tiles is null ? "" : $" data: {new Uri(tiles.Url).GetLeftPart(UriPartial.Authority)}")}; "
            + "base-uri 'none'; form-action 'none'; frame-ancestors 'none'";
        routes.Use((context, next) =>
        {
            context.Response.Headers.ContentSecurityPolicy = policy;
            context.Response.Headers.XContentTypeOptions = "nosniff";
            context.Response.Headers["Referrer-Policy"] = "strict-origin";
            return next(context);
        });
        routes.MapPage("/", "index.html");

        // An asset's name includes a hash of its content, so it can be cached for good.
        routes.MapGet("/assets/{name}", (HttpContext context, string name) =>
                File(context, name, "max-age=31536000, immutable") ?? Results.NotFound())
            .ExcludeFromDescription();
    }

    public static void MapPage(this WebApplication routes, string path, string file) => routes
        .MapGet(path, (HttpContext context) => File(context, file, "no-cache") ?? Results.Text(NotBuilt, statusCode: 503))
        .ExcludeFromDescription();

    private static IResult? File(HttpContext context, string name, string caching)
    {
        if (typeof(ConsolePage).Assembly.GetManifestResourceStream($"console/{name}") is not { } content)
        {
            return null;
        }

        context.Response.Headers.CacheControl = caching;
        return Results.Stream(content, Types.TryGetContentType(name, out var type) ? type : null);
    }
}
