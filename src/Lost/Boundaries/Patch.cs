using NetTopologySuite.Geometries;
using Ng911.Location;

namespace Ng911.Lost.Boundaries;

/// <summary>An area worth reporting, without the slivers that rounding leaves.</summary>
internal sealed record Patch(Geometry Ground)
{
    // About five centimetres. Reprojection and rounding leave slivers thinner than this along every border.
    private const double ThinnestDegrees = 5e-7;

    /// <summary>Null if there is nothing but slivers.</summary>
    public static Patch? Of(Geometry ground) =>
        Outline.PolygonsOf(ground).Where(part => 2 * part.Area / part.Length > ThinnestDegrees).ToArray() is [_, ..] parts
            ? new Patch(new MultiPolygon(parts))
            : null;

    /// <summary>Its size and a position in it.</summary>
    public override string ToString()
    {
        var (size, inside) = (TrueArea.Of(Ground), Ground.InteriorPoint);
        return $"{(size < 100_000 ? $"{size:N0} m²" : $"{size / 1e6:N2} km²")} near {new Position(inside.Y, inside.X)}";
    }
}
