using Ng911.Platform.Configuration;

namespace Ng911.WebHosting;

/// <summary>Where the map's background comes from.</summary>
/// <param name="Url">A template with {z}, {x} and {y}; or a WMS server, when <paramref name="WmsLayers"/> is set.</param>
internal sealed record Tiles(string Url, string? WmsLayers);

/// <summary>The <c>Map</c> setting.</summary>
internal sealed record MapOptions(IReadOnlyList<string> Layers, string? Credit, Tiles? Tiles)
{
    public static MapOptions Read(Settings service)
    {
        var map = service.Section("Map");
        var wmsLayers = map.Optional("WmsLayers", ValueForms.Text);
        var template = new ValueForm<string>(
            "an http or https URL whose host has no {placeholder}, with {z}/{x}/{y} or WmsLayers",
            text => (ValueForms.Url.Read(text).IsValid && (wmsLayers is not null || text.Contains("{z}")), text));
        return new MapOptions(
            map.List("Layers", map.FilePath),
            map.Optional("Credit", ValueForms.Text),
            map.Optional("Tiles", template) is { } url ? new Tiles(url, wmsLayers) : null);
    }
}
