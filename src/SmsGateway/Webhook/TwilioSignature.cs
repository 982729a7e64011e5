using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;
using Ng911.Platform;

namespace Ng911.SmsGateway.Webhook;

/// <summary>The value of <c>X-Twilio-Signature</c>: an HMAC of the URL followed by the posted fields in order.</summary>
internal static class TwilioSignature
{
    public const string HeaderName = "X-Twilio-Signature";

    /// <summary>
    /// Twilio signs the URL without its user name and password, and with or without its port, whichever way it was configured.
    /// </summary>
    /// <param name="rest">What follows <c>/sms</c> in the request: a further path, and the query.</param>
    public static bool IsValid(string? signature, string authToken, Uri publicUrl, string rest, Form posted)
    {
        var path = rest.StartsWith('/') ? publicUrl.AbsolutePath.TrimEnd('/') : publicUrl.AbsolutePath;
        var urls = from port in new[] { "", $":{publicUrl.Port}" }
                   from start in new[] { path, path.TrimEnd('/') }.Distinct()
                   select $"{publicUrl.Scheme}://{publicUrl.Host}{port}{start}{rest}";
        return urls.Any(url => Secrets.Match(signature, Of(authToken, url, posted)));
    }

    [SuppressMessage("Security", "CA5350", Justification = "Twilio chooses the algorithm.")]
    public static string Of(string authToken, string url, Form posted)
    {
        var fields = posted.Fields
            .OrderBy(field => field.Name, StringComparer.Ordinal)
            .ThenBy(field => field.Value, StringComparer.Ordinal);
        var signed = url + string.Concat(fields.Select(field => field.Name + field.Value));
        return Convert.ToBase64String(HMACSHA1.HashData(Encoding.UTF8.GetBytes(authToken), Encoding.UTF8.GetBytes(signed)));
    }
}
