using NetTopologySuite.Geometries;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Intake;
using Ng911.Platform;

namespace Ng911.Lost.Layers;

/// <summary>Covers the gap between a layer and its next edition, which is often imported before it takes effect.</summary>
internal static class EditionBridge
{
    /// <summary>Adds the present boundaries to the edition, for the area and the time that it does not yet cover.</summary>
    /// <exception cref="InputException">The edition has expired.</exception>
    public static void Bridge(IReadOnlyList<Boundary> present, SourceLayer edition, DateTimeOffset now)
    {
        var kept = edition.Boundaries.Where(boundary => boundary.Period.Expire > now).GroupBy(boundary => boundary.Group)
            .SelectMany(next => Kept([.. present.Where(boundary => boundary.Group == next.Key)], [.. next], now));
        edition.Boundaries = [.. edition.Boundaries, .. kept];
        bool IsInForce(Boundary boundary) => boundary.Period.Includes(now);
        if (edition.Boundaries.Count > 0 && present.Any(IsInForce) && !edition.Boundaries.Any(IsInForce))
        {
            throw new InputException(
                $"{edition.Origin} has no boundary in force now, and would replace {edition.Name}, which has; "
                + "check its Effective and Expire dates.");
        }
    }

    private static IEnumerable<Boundary> Kept(List<Boundary> present, List<Boundary> next, DateTimeOffset now)
    {
        Geometry GroundOf(Func<DateTimeOffset, bool> begins) =>
            Outline.Union([.. next.Where(boundary => begins(boundary.Period.Effective)).Select(boundary => boundary.Area)]);

        var since = DateTimeOffset.MinValue;
        foreach (var until in next.Select(boundary => boundary.Period.Effective).Where(start => start > now).Distinct().Order())
        {
            // Until part of the edition takes effect, every present boundary stays. After that, they stay only where it has yet
            // to begin.
            var begun = GroundOf(start => start < until);
            var waiting = begun.IsEmpty ? null : Outline.Without(GroundOf(start => start >= until), begun);
            foreach (var old in present.Where(old => old.Period.Expire > now && old.Period.Overlaps(new(since, until))))
            {
                if ((waiting is null ? old.Area : Patch.Of(Outline.Shared(old.Area, waiting))?.Ground) is { } part)
                {
                    var (start, end) = old.Period;
                    yield return old.Within(part, new Period(start > since ? start : since, end < until ? end : until));
                }
            }

            since = until;
        }
    }
}
