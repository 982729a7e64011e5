using NetTopologySuite.Geometries;
using Ng911.Lost.Buildings;
using Ng911.Lost.Gis.Projections;
using Ng911.Lost.Intake;
using Ng911.Lost.Layers;
using Ng911.WebHosting;

namespace Ng911.Fuzz.Targets;

internal static class GisTargets
{
    public static void GeoJson(byte[] input) => Import(input.Saved("layer.geojson"));

    /// <summary>The console's map has its own reader of GeoJSON.</summary>
    public static void MapLayer(byte[] input) =>
        _ = new MapLayers(new MapOptions([input.Saved("map.geojson")], null, null));

    /// <summary>Address points, or the entrances of buildings.</summary>
    public static void Csv(byte[] input)
    {
        var path = input.Saved("layer.csv");
        Expect.MayRefuse(_ => Import(path))(input);
        Expect.MayRefuse(_ => BuildingFile.Read(path, warning => { }))(input);
    }

    public static void Projection(byte[] input) =>
        ReferenceSystem.Read(input.Text(), "layer.prj")?.Undo(new Coordinate(500_000, 200_000));

    private static void Import(string path)
    {
        using var sources = Sources.Open(ListedFile.Of([path]), new IntakeOptions());
        foreach (var layer in sources.Layers)
        {
            Layer.Load(layer);
        }
    }
}
