using System.Diagnostics.CodeAnalysis;
using System.Security.Cryptography;
using System.Text;

namespace Ng911.SmsGateway.Webhook;

/// <summary>The value of <c>X-Twilio-Signature</c>: an HMAC of the URL followed by the posted fields in order.</summary>
internal static class TwilioSignature
{
    public const string HeaderName = "X-Twilio-Signature";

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
