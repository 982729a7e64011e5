using Microsoft.AspNetCore.Http;

namespace Ng911.WebHosting;

/// <summary>Error responses (RFC 9457), whose <c>detail</c> is fit to show to a user.</summary>
internal static class Problems
{
    public static IResult Of(int status, string detail) => Results.Problem(detail, statusCode: status);
}
