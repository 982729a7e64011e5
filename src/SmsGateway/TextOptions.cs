using Ng911.Platform.Configuration;

namespace Ng911.SmsGateway;

/// <summary>The settings that hold for every network.</summary>
internal sealed record TextOptions
{
    /// <summary>A first word that only steers the text to us, as on a shared short code.</summary>
    public string? Keyword { get; init; }

    /// <summary>How long a text may wait before its sender is told to call. It is still delivered afterwards.</summary>
    public TimeSpan DeliveryTimeout { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long the parts of a concatenated SMS wait for the rest.</summary>
    public TimeSpan ReassemblyTimeout { get; init; } = TimeSpan.FromSeconds(20);

    public string LocationPrompt { get; init; } = "Where are you? Reply with the address or nearest landmark, and the town.";

    public string DelayNotice { get; init; } = "Your text has not reached emergency services. Please make a voice call to 911.";

    public static TextOptions Read(Settings settings)
    {
        var usual = new TextOptions();
        return new TextOptions
        {
            Keyword = settings.Optional("Keyword", ValueForms.Text),
            DeliveryTimeout = settings.Optional("DeliveryTimeout", ValueForms.PositiveDuration, usual.DeliveryTimeout),
            ReassemblyTimeout = settings.Optional("ReassemblyTimeout", ValueForms.PositiveDuration, usual.ReassemblyTimeout),
            LocationPrompt = settings.Optional("LocationPrompt", ValueForms.Text, usual.LocationPrompt),
            DelayNotice = settings.Optional("DelayNotice", ValueForms.Text, usual.DelayNotice),
        };
    }
}
