using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Gis;
using Ng911.Lost.Intake;
using Ng911.Platform;

namespace Ng911.Lost.Simplifying;

/// <summary>Simplifies every polygon of a file, whatever its fields.</summary>
internal sealed class Simplification(int maxPoints, double minCoverage, IntakeOptions options)
{
    private readonly List<(Coordinate At, double People)> _population = [];

    /// <summary>Points, or polygons taken at their middle, each weighted by its Population field or else as one.</summary>
    /// <exception cref="InputException">The file cannot be used.</exception>
    public void AddPopulation(string path)
    {
        var own = options with { System = null, Only = null };
        using var file = GisFile.Open(path, own.Fields, Warn);
        _population.AddRange(file.Layers.SelectMany(layer => new FeatureReader(layer, own).Read(PeopleIn, maxWarnings: 10)));
        if (_population.Count == 0)
        {
            throw new InputException($"{path} has no points or polygons to count as population.");
        }
    }

    /// <summary>Writes the features in their order, each with its own fields, and reports what became of each.</summary>
    /// <exception cref="InputException">The file cannot be used; nothing has been written.</exception>
    public void Run(string path, Stream output)
    {
        using var file = GisFile.Open(path, options.Fields, Warn);
        var chosen = file.Layers.Where(layer => options.Only is null || FieldNames.Comparer.Equals(layer.Name, options.Only));
        if (chosen.ToList() is not [var layer])
        {
            throw new InputException(
                $"{path} has the layers {string.Join(", ", file.Layers.Select(each => each.Name))}; choose one with --only.");
        }

        var results =
            new FeatureReader(layer, options).Read(feature => new[] { (feature.Source, Area: Simplify(feature)) }).ToList();
        GeoJsonWriter.Write(output, features =>
        {
            foreach (var (source, area) in results)
            {
                features.Add(area, source);
            }
        });
    }

    private static (Coordinate, double)[] PeopleIn(Feature feature)
    {
        var people = feature["Population"] is not { } text ? 1
            : Location.Xml.GmlValues.Number(text) is >= 0 and var number && !text.Contains(',') ? number
            : throw new FeatureException(
                Flaw.Field, $"has the population \"{text}\"; give a number with no thousands separator.");
        List<Coordinate> points = feature.Figure.Polygons.Count > 0 && AreaReader.Read(feature) is { } area
            ? [area.InteriorPoint.Coordinate]
            : feature.Figure.Points;
        return [.. points.Select(point => (point, people / points.Count))];
    }

    private Geometry? Simplify(Feature feature)
    {
        if (AreaReader.Read(feature) is not { } area)
        {
            return null;
        }

        area = Outline.PolygonsOf(area).ToList() is [var only] ? only : area;
        var cover = InnerCover.Of(area, maxPoints, minCoverage, _population);
        var (before, after) = (new Population(area, _population).Total, new Population(cover, _population).Total);
        var outcome = $"goes from {area.NumPoints} to {cover.NumPoints} points, "
            + $"and keeps {TrueArea.Of(cover) / TrueArea.Of(area):0.0%} of its area"
            + (before > 0 ? $" and {after / before:0.0%} of its people" : "");
        if (cover.NumPoints > maxPoints)
        {
            feature.Warn(Flaw.Ring, $"{outcome}; it cannot be brought to {maxPoints} at the required coverage.");
        }
        else
        {
            options.Report(new Remark(Flaw.None, feature.Sentence($"{outcome}.")));
        }

        return cover;
    }

    private void Warn(string warning) => options.Report(new Remark(Flaw.File, Printable.Of(warning)));
}
