namespace Ng911.Lost.Gis;

/// <summary>
/// One layer of a GIS file. Its features are read as they are enumerated, so a layer of any size fits in memory.
/// </summary>
/// <param name="Origin">
/// What to call it in a message: the file's path, with the layer's name if the file may hold several.
/// </param>
internal sealed record GisLayer(
    string Name, string Origin, IReadOnlyList<string> Fields, long Count, IEnumerable<GisFeature> Features)
{
    /// <summary>The reference system that the file states, as a name such as "EPSG:2263" or as well-known text.</summary>
    public string? System { get; init; }
}
