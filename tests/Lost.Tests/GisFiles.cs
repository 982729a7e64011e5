using Ng911.Lost.Boundaries;
using Ng911.Lost.Intake;
using Ng911.Lost.Layers;

namespace Ng911.Lost.Tests;

/// <summary>Reads GIS files as an import does, and has GDAL write them.</summary>
internal static class GisFiles
{
    public static List<Layer> Load(string path, IntakeOptions? options = null)
    {
        using var sources = Sources.Open(ListedFile.Of([path]), options ?? new IntakeOptions());
        return [.. sources.Layers.Select(Layer.Load)];
    }

    public static List<Boundary> Boundaries(string path, IntakeOptions? options = null) =>
        [.. Load(path, options).SelectMany(layer => layer.Boundaries)];

    public static async Task<string> ConvertAsync(string from, string to, params string[] options)
    {
        await ChildProcess.OutputOfAsync("ogr2ogr", [.. options, to, from]);
        return to;
    }
}
