using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.Layers;

/// <summary>Tells whether two layers are editions of one map.</summary>
internal static class Editions
{
    private const double NearlyAll = 0.9;
    private const double Most = 0.5;

    // About a kilometre. It gives an area to the box around one street.
    private const double MarginDegrees = 0.01;

    /// <summary>
    /// Whether they have the same services over nearly the same area. A campus inside a county is not an edition of it.
    /// </summary>
    public static bool AreEditions(IReadOnlyList<Boundary> old, IReadOnlyList<Boundary> next, DateTimeOffset now)
    {
        // A layer with an end date, such as a fair's, is a temporary overlay and replaces nothing.
        if (next.All(boundary => boundary.Period.Expire != DateTimeOffset.MaxValue))
        {
            return false;
        }

        // A layer that has yet to take effect is replaced only by another that has yet to take effect.
        var (present, coming) = (InForce(old, now), InForce(next, now));
        present = present.Count + coming.Count == 0 ? Unexpired(old, now) : present;
        return present.Count > 0 && (AreAlike(present, coming) || AreAlike(present, Unexpired(next, now)));
    }

    /// <summary>Of civic layers, by the boxes around them.</summary>
    public static bool AreEditions(Envelope old, Envelope next) => Math.Min(ShareOf(old, next), ShareOf(next, old)) > NearlyAll;

    /// <summary>Whether each of a layer's services would keep most of its ground.</summary>
    public static bool KeepsGround(IReadOnlyList<Boundary> old, IReadOnlyList<Boundary> next, DateTimeOffset now) =>
        Unexpired(old, now).GroupBy(boundary => boundary.Group).All(service =>
            GroundOf(service) is var ground
            && Outline.Shared(ground, GroundOf(next.Where(boundary => boundary.Group == service.Key))).Area > Most * ground.Area);

    public static bool KeepsGround(Envelope old, Envelope next) => ShareOf(old, next) > Most;

    private static List<Boundary> InForce(IEnumerable<Boundary> boundaries, DateTimeOffset now) =>
        [.. boundaries.Where(boundary => boundary.Period.Includes(now))];

    private static List<Boundary> Unexpired(IEnumerable<Boundary> boundaries, DateTimeOffset now) =>
        [.. boundaries.Where(boundary => boundary.Period.Expire > now)];

    private static Geometry GroundOf(IEnumerable<Boundary> boundaries) =>
        Outline.Union([.. boundaries.Select(boundary => boundary.Area)]);

    private static bool AreAlike(List<Boundary> one, List<Boundary> other)
    {
        if (!one.Select(boundary => boundary.Group).ToHashSet().SetEquals(other.Select(boundary => boundary.Group)))
        {
            return false;
        }

        var (first, second) = (GroundOf(one), GroundOf(other));
        return Outline.Shared(first, second).Area > NearlyAll * Math.Max(first.Area, second.Area);
    }

    private static double ShareOf(Envelope box, Envelope within)
    {
        (box, within) = (box.Copy(), within.Copy());
        box.ExpandBy(MarginDegrees);
        within.ExpandBy(MarginDegrees);
        return box.Intersection(within).Area / box.Area;
    }
}
