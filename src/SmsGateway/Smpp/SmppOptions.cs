using Ng911.Platform.Configuration;
using Ng911.Platform.Hosting;
using Ng911.SmsGateway.Sms;

namespace Ng911.SmsGateway.Smpp;

/// <summary>The <c>Smpp</c> setting: one transceiver bind to a carrier's SMSC.</summary>
internal sealed record SmppOptions(LinkServer Server, string SystemId, string Password)
{
    public const string NetworkName = "smpp";

    private static readonly ValueForm<Alphabet> AlphabetForm = new("GSM or Latin-1", text => text.ToUpperInvariant() switch
    {
        "GSM" => (true, Alphabet.Gsm),
        "LATIN-1" or "LATIN1" => (true, Alphabet.Latin1),
        _ => default,
    });

    public string SystemType { get; init; } = "";

    /// <summary>What data_coding 0 means to this SMSC.</summary>
    public Alphabet Alphabet { get; init; }

    public int SubmitsPerSecond { get; init; } = 20;

    public TimeSpan EnquireLink { get; init; } = TimeSpan.FromSeconds(30);

    public static SmppOptions? Read(Settings service, Certificates tls)
    {
        if (service.OptionalSection("Smpp") is not { } settings)
        {
            return null;
        }

        var usual = new SmppOptions(
            LinkServer.Read(settings, tls),
            settings.Required("SystemId", ValueForms.Text),
            settings.Required("Password", ValueForms.Secret));
        return usual with
        {
            SystemType = settings.Optional("SystemType", ValueForms.Text, usual.SystemType),
            Alphabet = settings.Optional("Alphabet", AlphabetForm, usual.Alphabet),
            SubmitsPerSecond = settings.Optional("SubmitsPerSecond", ValueForms.Number(1, 1000), usual.SubmitsPerSecond),
            EnquireLink = settings.Optional("EnquireLink", ValueForms.PositiveDuration, usual.EnquireLink),
        };
    }
}
