using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace Ng911.Rescue.Api;

internal static class Uploads
{
    // A day's track at a point a second is about 20 MB of GPX.
    private const int MaxFileBytes = 64 << 20;

    /// <summary>A file that is the whole body, or the first in a form.</summary>
    public static async Task<byte[]> ReadAsync(HttpRequest request)
    {
        request.HttpContext.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = MaxFileBytes;
        using var content = new MemoryStream();
        var isForm = request.ContentType?.StartsWith("multipart/form-data", StringComparison.OrdinalIgnoreCase) == true;
        await (isForm && (await request.ReadFormAsync()).Files is [var file, ..]
            ? file.CopyToAsync(content)
            : request.Body.CopyToAsync(content));
        return content.ToArray();
    }
}
