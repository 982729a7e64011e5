using Microsoft.AspNetCore.Http;

namespace Ng911.Psapd.Api;

/// <summary>Error responses (RFC 9457), whose <c>detail</c> is fit to show to a call-taker.</summary>
internal static class Problems
{
    public static IResult NoSuchCall => Of(404, "There is no such call, or it has ended.");

    public static IResult Of(int status, string detail) => Results.Problem(detail, statusCode: status);

    public static IResult Of(Refusal refusal)
    {
        var status = refusal.Status switch
        {
            400 or 416 => 400,
            404 => 404,
            _ => 409,
        };
        return Of(status, refusal.Reason + ".");
    }
}
