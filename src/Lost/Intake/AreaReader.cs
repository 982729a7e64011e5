using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Valid;
using Ng911.Location;

namespace Ng911.Lost.Intake;

/// <summary>Turns one feature's rings into a valid area, and says what it had to change.</summary>
internal sealed class AreaReader
{
    private readonly SortedDictionary<string, Coordinate?> _warnings = new(StringComparer.Ordinal);

    /// <summary>Null if the feature has no area and is to be skipped.</summary>
    public static Geometry? Read(Feature feature)
    {
        var reader = new AreaReader();
        Polygon[] polygons = [.. feature.Figure.Polygons.Select(reader.ReadPolygon).OfType<Polygon>()];
        var area = Outline.Wrap(reader.Repair(new MultiPolygon(polygons)));
        if (area.IsEmpty)
        {
            feature.Warn(Flaw.Ring, "has no area and was skipped; calls from there will not reach it.");
            return null;
        }

        if (feature.Figure.Points.Count + feature.Figure.Lines.Count > 0)
        {
            feature.Warn(Flaw.Ring, "has points or lines, which were left out.");
        }

        foreach (var (warning, near) in reader._warnings)
        {
            feature.Warn(Flaw.Ring, warning, near);
        }

        return area;
    }

    // A shell that was carried past ±180° takes its holes along.
    private Polygon? ReadPolygon(Coordinate[][] rings) =>
        rings.Select(ReadRing).ToArray() is [{ IsEmpty: false } shell, .. var holes]
        ? new Polygon(shell, [.. holes.Where(hole => !hole.IsEmpty).Select(hole => Beside(shell, hole))])
        : null;

    private static LinearRing Beside(LinearRing shell, LinearRing hole)
    {
        var turns = Math.Round((shell.EnvelopeInternal.Centre.X - hole.EnvelopeInternal.Centre.X) / 360);
        return turns == 0 ? hole : (LinearRing)AffineTransformation.TranslationInstance(360 * turns, 0).Transform(hole);
    }

    private LinearRing ReadRing(Coordinate[] ring)
    {
        List<Coordinate> points = [.. ring];
        if (points.Count > 0 && !points[0].Equals2D(points[^1]))
        {
            _warnings["has a ring that does not end where it began; it was closed."] = points[^1];
            points.Add(points[0].Copy());
        }

        if (points.Count < 4)
        {
            _warnings["has a ring of fewer than three points, which was left out."] = points.FirstOrDefault();
            return new LinearRing([]);
        }

        // RFC 7946 §3.1.9 wants a ring cut at the antimeridian, but many are not. An edge from -180 to 180 spans the world.
        var literal = new LinearRing([.. points]);
        double[] jumps = [.. points.Zip(points.Skip(1), (start, end) => Math.Abs(end.X - start.X)).Where(width => width > 180)];
        if (jumps.Length == 0 || (jumps.All(width => width == 360) && literal.IsValid))
        {
            return literal;
        }

        _warnings["has an edge over 180° wide, read as crossing the antimeridian; if it does not, add a point midway."] =
            points[0];
        return Outline.Unwrap(points.SkipLast(1).Select(point => new Position(point.Y, point.X))).Shell;
    }

    private Geometry Repair(MultiPolygon area)
    {
        if (new IsValidOp(area).ValidationError is not { } fault)
        {
            return area;
        }

        var near = new Position(fault.Coordinate.Y, fault.Coordinate.X);
        _warnings[$"is not a valid polygon ({fault.Message.ToLowerInvariant()} near {near}) and was repaired."] =
            fault.Coordinate;
        return Outline.AreaOf(GeometryFixer.Fix(area));
    }
}
