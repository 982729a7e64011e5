using Microsoft.AspNetCore.Http;

namespace Ng911.Psapd.Api;

/// <summary>The call centre's refusals as HTTP responses.</summary>
internal static class Refusals
{
    public static IResult Of(Refusal refusal)
    {
        var status = refusal.Status switch
        {
            400 or 416 => 400,
            403 or 404 => refusal.Status,
            _ => 409,
        };
        return Problems.Of(status, refusal.Reason + ".");
    }
}
