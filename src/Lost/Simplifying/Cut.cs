using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;

namespace Ng911.Lost.Simplifying;

/// <summary>A change that removes vertices by shrinking the area, and never by growing it.</summary>
/// <param name="Chain">The corners along the edges that go. The first and the last stay.</param>
/// <param name="Path">The vertices of the edges that replace them; none if the whole ring goes.</param>
internal sealed record Cut(Corner[] Chain, Coordinate[] Path)
{
    // A tenth of a millimetre: enough to keep a computed vertex inside despite rounding.
    private const double MarginDegrees = 1e-9;

    /// <summary>The ground that is given up, as a closed ring.</summary>
    public Coordinate[] Lost { get; } =
        [.. Chain.Select(corner => corner.At), .. Enumerable.Reverse(Path).Skip(1)];

    /// <summary>False once another cut has changed any of its edges.</summary>
    public bool IsCurrent => Chain.Zip(Chain.Skip(1)).All(edge => !edge.First.IsGone && edge.First.Next == edge.Second)
        && (Path.Length == 0 || Chain[0].Ring.Count > 3);

    /// <summary>The cuts whose chain begins at a corner.</summary>
    public static IEnumerable<Cut> From(Corner a)
    {
        var (b, c, d) = (a.Next, a.Next.Next, a.Next.Next.Next);
        if (a.Ring.Count == 3)
        {
            // A triangle: an island can be dropped whole, but a hole cannot, since that would grow the area.
            return a.Ring is { IsShell: true, Holes: [] } ? [new Cut([a, b, c, a], [])] : [];
        }

        // The paper's step clips a convex corner. The second carries the edges on either side of B–C on until they meet, which
        // takes a vertex from a bay or a hole, where no corner can be clipped.
        Cut?[] cuts =
        [
            Orientation.Index(a.At, b.At, c.At) == OrientationIndex.Right ? null : new Cut([a, b, c], [a.At, c.At]),
            Meeting(a.At, b.At, c.At, d.At) is { } x ? new Cut([a, b, c, d], [a.At, x, d.At]) : null,
        ];
        return cuts.OfType<Cut>();
    }

    private static Coordinate? Meeting(Coordinate a, Coordinate b, Coordinate c, Coordinate d)
    {
        if (IntersectionComputer.Intersection(a, b, c, d) is not { } meeting)
        {
            return null;
        }

        var (first, last) = (a.Distance(b), c.Distance(d));
        var inward = (X: ((a.Y - b.Y) / first) + ((c.Y - d.Y) / last), Y: ((b.X - a.X) / first) + ((d.X - c.X) / last));
        var step = MarginDegrees / double.Hypot(inward.X, inward.Y);
        var x = new Coordinate(meeting.X + (inward.X * step), meeting.Y + (inward.Y * step));
        bool IsLeftOf(Coordinate start, Coordinate end) => Orientation.Index(start, end, x) == OrientationIndex.Left;
        bool IsAhead(Coordinate start, Coordinate toward) =>
            ((x.X - start.X) * (toward.X - start.X)) + ((x.Y - start.Y) * (toward.Y - start.Y)) > 0;

        return x is { X: >= -180 and <= 180, Y: >= -90 and <= 90 }
            && IsLeftOf(a, b) && IsLeftOf(b, c) && IsLeftOf(c, d) && IsAhead(a, b) && IsAhead(d, c)
                ? x
                : null;
    }
}
