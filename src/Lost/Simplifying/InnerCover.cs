using NetTopologySuite.Algorithm;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Quadtree;
using Ng911.Location;
using Ng911.Lost.Boundaries;

namespace Ng911.Lost.Simplifying;

/// <summary>
/// GeoPS-PD (Song's thesis, chapter 4): an area with fewer vertices that lies wholly inside the original, so that a client which
/// caches it is never wrong. The paper sweeps the ring with fixed thresholds; here the cheapest <see cref="Cut"/> is always next,
/// and its cost is the share of the area plus the share of the people that it gives up.
/// </summary>
internal sealed class InnerCover
{
    private readonly List<Ring> _shells;
    private readonly Population _population;
    private readonly double _squareMetres;
    private readonly Quadtree<Corner> _edges = new();
    private readonly PriorityQueue<(Cut Cut, double Area), double> _cuts = new();
    private readonly RobustLineIntersector _crossing = new();
    private int _points;

    private InnerCover(Geometry area, Population population)
    {
        (_population, _squareMetres) = (population, TrueArea.Of(area));
        _shells =
        [
            .. Outline.PolygonsOf(area).Select(part =>
                new Ring(part.Shell, isShell: true, [.. part.Holes.Select(hole => new Ring(hole, isShell: false, []))])),
        ];
        foreach (var ring in _shells.SelectMany(shell => shell.Holes.Prepend(shell)))
        {
            _points += ring.Count + 1;
            foreach (var corner in ring.Corners)
            {
                _edges.Insert(corner.Edge, corner);
                Offer(corner);
            }
        }
    }

    /// <summary>The original itself, if it is small enough. Where the two aims conflict, coverage wins.</summary>
    /// <param name="area">Valid, and cut at the antimeridian.</param>
    /// <param name="maxPoints">Over all rings, counting each ring's closing point, as GML and GeoJSON write it.</param>
    public static Geometry Of(
        Geometry area, int maxPoints, double minCoverage, IEnumerable<(Coordinate At, double People)> population)
    {
        if (area.NumPoints <= maxPoints)
        {
            return area;
        }

        var cover = new InnerCover(area, new Population(area, population));
        cover.CutDown(maxPoints, allowance: 1 - minCoverage);
        Polygon[] parts =
        [
            .. cover._shells.Where(shell => shell.Count > 0)
                .Select(shell => new Polygon(shell.ToLinearRing(), [.. shell.Holes.Select(hole => hole.ToLinearRing())])),
        ];
        Geometry result = parts is [var only] ? only : new MultiPolygon(parts);

        // Each cut was checked, but the result is verified too, because a mistake would misroute calls.
        return result.IsValid && area.Covers(result) ? result : area;
    }

    private void CutDown(int maxPoints, double allowance)
    {
        List<((Cut Cut, double Area), double Cost)> blocked = [];
        var pointsAtRetry = _points;
        while (_points > maxPoints)
        {
            // Blocked cuts are retried, since whatever blocked them may have been removed.
            if (_points < pointsAtRetry && (_cuts.Count == 0 || _points <= pointsAtRetry * 0.97))
            {
                _cuts.EnqueueRange(blocked);
                (blocked, pointsAtRetry) = ([], _points);
            }

            if (!_cuts.TryDequeue(out var next, out var cost))
            {
                return;
            }

            // Giving up the last island would leave nothing.
            if (!next.Cut.IsCurrent || next.Area > allowance || _points == 4)
            {
                continue;
            }

            if (IsBlocked(next.Cut))
            {
                blocked.Add((next, cost));
                continue;
            }

            Apply(next.Cut);
            allowance -= next.Area;
        }
    }

    private void Offer(Corner corner)
    {
        foreach (var cut in Cut.From(corner))
        {
            var area = TrueArea.Inside(cut.Lost) / _squareMetres;
            var pointsSaved = cut.Path.Length == 0 ? 4 : 1;
            _cuts.Enqueue((cut, area), (area + _population.ShareIn(cut.Lost)) / pointsSaved);
        }
    }

    // The new edges may touch nothing but their own ends, and the ground that is given up may hold no other vertex.
    private bool IsBlocked(Cut cut)
    {
        var (first, last, extent) = (cut.Chain[0], cut.Chain[^1], CoordinateArrays.Envelope(cut.Lost));
        bool Crosses(Corner edge, int segment)
        {
            _crossing.ComputeIntersection(edge.At, edge.Next.At, cut.Path[segment], cut.Path[segment + 1]);
            var isNeighbour = (segment == 0 && edge.Next == first) || (segment == cut.Path.Length - 2 && edge == last);
            return _crossing.IntersectionNum > (isNeighbour ? 1 : 0);
        }

        return cut.Path.Length > 0 && _edges.Query(extent)
            .Where(edge => (edge == last || !cut.Chain.Contains(edge)) && extent.Intersects(edge.At, edge.Next.At))
            .Any(edge => Enumerable.Range(0, cut.Path.Length - 1).Any(segment => Crosses(edge, segment))
                || (edge != last && PointLocation.IsInRing(edge.At, cut.Lost)));
    }

    private void Apply(Cut cut)
    {
        var (first, last, ring) = (cut.Chain[0], cut.Chain[^1], cut.Chain[0].Ring);
        foreach (var corner in cut.Chain.SkipLast(1))
        {
            _edges.Remove(corner.Edge, corner);
            corner.IsGone = corner != first || cut.Path.Length == 0;
        }

        if (cut.Path.Length == 0)
        {
            (ring.Count, _points) = (0, _points - 4);
            return;
        }

        Corner[] path = [first, .. cut.Path[1..^1].Select(point => new Corner(point, ring)), last];
        foreach (var (corner, next) in path.Zip(path.Skip(1)))
        {
            corner.JoinTo(next);
            _edges.Insert(corner.Edge, corner);
        }

        (ring.Start, ring.Count, _points) = (first, ring.Count - 1, _points - 1);
        foreach (var corner in (Corner[])[first.Previous.Previous, first.Previous, .. path[..^1]])
        {
            Offer(corner);
        }
    }
}
