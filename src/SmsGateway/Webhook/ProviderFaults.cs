using System.Globalization;
using System.Text.Json;
using Ng911.SmsGateway.Replies;

namespace Ng911.SmsGateway.Webhook;

/// <summary>Puts Twilio's and Kannel's errors into words for the call-taker.</summary>
/// <remarks>The providers' own sentences are not passed on: they quote the texter's number, and these are also logged.</remarks>
internal static class ProviderFaults
{
    public const string OptedOut =
        "The texter has opted out, as by texting STOP, and gets no texts until they text START. Try a voice call";

    /// <summary>Twilio answers in JSON, with its error under <c>code</c>.</summary>
    public static SendResult OfTwilio(int status, string body) =>
        CodeIn(body) is { } code ? new(SipStatusOf(status), TwilioWords(code)) : OfHttp(status);

    /// <summary>Kannel answers with a line of text.</summary>
    public static SendResult OfKannel(int status, string body)
    {
        bool Says(string words) => body.Contains(words, StringComparison.OrdinalIgnoreCase);
        return Says("Authorization failed") ? new(500, "The SMS provider refused our user name or password")
            : Says("Not routable") ? new(500, "The SMS provider has no route to that number")
            : Says("denied by white") ? new(500, "The SMS provider has barred that number")
            : Says("Temporal failure") ? new(503, "The SMS provider cannot take the text just now")
            : OfHttp(status);
    }

    /// <summary>Why a delivery report says that a reply failed; null if it does not say so.</summary>
    public static string? InReport(Form report) => report["MessageStatus", "SmsStatus", "status"] switch
    {
        "failed" or "undelivered" or "canceled" => int.TryParse(report["ErrorCode"], CultureInfo.InvariantCulture, out var code)
            ? TwilioWords(code)
            : "The SMS provider could not deliver it",

        // Kannel's statuses.
        "2" => "The carrier could not deliver it to the phone",
        "16" => "The carrier rejected the text",
        _ => null,
    };

    private static SendResult OfHttp(int status) => new(SipStatusOf(status), $"The SMS provider answered HTTP {status}");

    // Only a 503 is worth another try.
    private static int SipStatusOf(int httpStatus) => httpStatus is 429 or >= 500 ? 503 : 500;

    private static int? CodeIn(string body)
    {
        try
        {
            return JsonSerializer.Deserialize<TwilioError>(body, JsonSerializerOptions.Web)?.Code;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    private static string TwilioWords(int code)
    {
        var words = code switch
        {
            21610 => OptedOut,
            20003 => "The SMS provider refused our account or its token",
            20429 or 30001 => "The SMS provider has too many texts waiting. Send it again",
            21211 or 30005 => "The number is unknown or out of service",
            21408 => "Our SMS account may not send to that country",
            21606 or 21612 => "The SMS provider cannot send from our number to that one",
            21614 or 30006 => "The number cannot receive texts, and may be a landline. Try a voice call",
            30002 => "Our SMS account is suspended",
            30003 => "The phone is off or has no signal",
            30004 => "The texter or their carrier blocks our texts. Try a voice call",
            30007 => "The carrier filtered the text out as spam. Try other words, with no link",
            _ => "The SMS provider could not deliver it",
        };
        return $"{words} (Twilio error {code})";
    }

    private sealed record TwilioError(int? Code);
}
