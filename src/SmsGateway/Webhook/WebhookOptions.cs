using Ng911.Platform.Configuration;

namespace Ng911.SmsGateway.Webhook;

internal sealed record TwilioAccount(string AccountSid, string AuthToken);

/// <summary>The <c>Webhook</c> setting.</summary>
/// <param name="SendUrl">Kannel's sendsms, or with <paramref name="Twilio"/> the account's Messages resource.</param>
/// <param name="PublicUrl">Our <c>/sms</c> as the provider reaches it, perhaps through a reverse proxy.</param>
internal sealed record WebhookOptions(string Token, Uri? SendUrl, Uri? PublicUrl, TwilioAccount? Twilio)
{
    public const string NetworkName = "webhook";

    public static WebhookOptions? Read(Settings service)
    {
        if (service.OptionalSection("Webhook") is not { } settings)
        {
            return null;
        }

        var twilio = settings.OptionalSection("Twilio") is { } keys
            ? new TwilioAccount(keys.Required("AccountSid", ValueForms.Text), keys.Required("AuthToken", ValueForms.Secret))
            : null;

        // Kannel's password stands in its URL, and Twilio's signature covers ours.
        return new WebhookOptions(
            settings.Required("Token", ValueForms.Secret),
            settings.Optional("SendUrl", ValueForms.Url with { IsSecret = true }),
            twilio is null ? settings.Optional("PublicUrl", ValueForms.Url) : settings.Required("PublicUrl", ValueForms.Url),
            twilio);
    }

    /// <summary>The public form of a path below <c>/sms</c>, with its query.</summary>
    public string? PublicUrlOf(string rest) =>
        PublicUrl?.GetLeftPart(UriPartial.Path).TrimEnd('/') is { } url ? url + rest : null;
}
