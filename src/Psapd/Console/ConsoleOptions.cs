using Ng911.Platform.Configuration;

namespace Ng911.Psapd.Console;

/// <param name="Target">A colleague's name, a telephone number or a SIP address.</param>
internal sealed record SpeedDial(string Name, string Target);

/// <summary>Where the map's background comes from.</summary>
/// <param name="Url">A template with {z}, {x} and {y}; or a WMS server, when <paramref name="WmsLayers"/> is set.</param>
internal sealed record Tiles(string Url, string? WmsLayers);

/// <summary>The settings that only the console uses. Each is described in docs/configuration.md.</summary>
internal sealed class ConsoleOptions
{
    private static readonly string[] UsualReplies =
    [
        "9-1-1. Where is your emergency?",
        "What is happening?",
        "Is it safe for you to make a voice call?",
        "Is anyone hurt?",
        "Help is on the way.",
    ];

    public ConsoleOptions(Settings settings)
    {
        SpeedDials =
        [
            .. from dial in settings.Sections("SpeedDials") ?? []
               select new SpeedDial(dial.Required("Name", ValueForms.Text), dial.Required("Target", ValueForms.Text)),
        ];
        CannedReplies = settings.List("CannedReplies", ValueForms.Text, UsualReplies);
        PracticeCalls = settings.Optional("PracticeCalls", ValueForms.Url);

        var map = settings.Section("Map");
        var wmsLayers = map.Optional("WmsLayers", ValueForms.Text);
        var template = new ValueForm<string>("an http or https URL whose host has no {placeholder}", text =>
            (ValueForms.Url.Read(text).IsValid && (wmsLayers is not null || text.Contains("{z}")), text));
        MapLayers = map.List("Layers", map.FilePath);
        MapCredit = map.Optional("Credit", ValueForms.Text);
        var tilesForm = template with { Description = $"{template.Description}, with {{z}}/{{x}}/{{y}} or WmsLayers" };
        Tiles = map.Optional("Tiles", tilesForm) is { } url
            ? new Tiles(url, wmsLayers)
            : null;
    }

    public IReadOnlyList<SpeedDial> SpeedDials { get; }

    public IReadOnlyList<string> CannedReplies { get; }

    /// <summary>A service that places a call from a given point, for training. The demo has one.</summary>
    public Uri? PracticeCalls { get; }

    public IReadOnlyList<string> MapLayers { get; }

    public string? MapCredit { get; }

    public Tiles? Tiles { get; }
}
