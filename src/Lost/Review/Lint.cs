using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;
using NetTopologySuite.Operation.Buffer;
using Ng911.Location;
using Ng911.Lost.Boundaries;
using Ng911.Lost.Gis;
using Ng911.Lost.Intake;

namespace Ng911.Lost.Review;

/// <summary>Finds what would misroute calls in GIS files, taking the files as one map.</summary>
/// <param name="widestGapMetres">A gap that is open to the outside counts only if it is narrower than this.</param>
internal sealed class Lint(double widestGapMetres, DateTimeOffset now)
{
    private const double MetresInADegree = 111_000;

    public static void Write(Stream output, IEnumerable<Remark> flaws) => GeoJsonWriter.Write(output, features =>
    {
        foreach (var flaw in flaws)
        {
            features.Add(flaw.Place, ("kind", flaw.Flaw.ToString().ToLowerInvariant()), ("message", flaw.Text));
        }
    });

    /// <exception cref="Platform.InputException">A file cannot be read at all.</exception>
    public List<Remark> Run(IEnumerable<string> paths, IntakeOptions options)
    {
        List<Remark> remarks = [];
        using var sources = Sources.Open(ListedFile.Of(paths), options with { IsLenient = true, Report = remarks.Add });
        List<Boundary> boundaries = [];
        foreach (var layer in sources.Layers)
        {
            boundaries.AddRange(layer.Boundaries);
            _ = layer.Places().LongCount();
        }

        foreach (var service in boundaries.GroupBy(boundary => boundary.Group).Select(same => same.ToList()))
        {
            var index = new STRtree<(int Order, Boundary Boundary)>();
            foreach (var (order, boundary) in service.Index())
            {
                index.Insert(boundary.Extent, (order, boundary));
            }

            remarks.AddRange([.. Strays(service), .. Overlaps(service, index), .. Gaps(service, index)]);
        }

        return remarks;
    }

    // A feature far from all the others, that would be among them with its axes the other way round.
    private static IEnumerable<Remark> Strays(List<Boundary> boundaries)
    {
        double Median(Func<Coordinate, double> axis) =>
            boundaries.Select(boundary => axis(boundary.Extent.Centre)).Order().ElementAt(boundaries.Count / 2);
        var middle = new Coordinate(Median(point => point.X), Median(point => point.Y));
        return
            from boundary in boundaries
            let centre = boundary.Extent.Centre
            let distance = centre.Distance(middle)
            where boundaries.Count > 2 && distance > 2 && new Coordinate(centre.Y, centre.X).Distance(middle) < distance / 4
            select new Remark(
                Flaw.Axes,
                $"{boundary.Name} lies far from the rest, and seems to have latitude and longitude swapped.",
                boundary.Area);
    }

    private static IEnumerable<Remark> Overlaps(List<Boundary> boundaries, STRtree<(int Order, Boundary Boundary)> index) =>
        from one in boundaries.Index()
        from other in index.Query(one.Item.Extent).OrderBy(other => other.Order)
        where other.Order > one.Index && other.Boundary.Uri != one.Item.Uri && other.Boundary.Period.Overlaps(one.Item.Period)
        let shared = Patch.Of(Outline.Shared(one.Item.Area, other.Boundary.Area))
        where shared is not null
        let winner = one.Item.SquareMetres <= other.Boundary.SquareMetres ? one.Item : other.Boundary
        let outcome =
            one.Item.SquareMetres == other.Boundary.SquareMetres ? "" : $"; calls from there go to the smaller, {winner.Name}"
        select new Remark(
            Flaw.Overlap, $"{one.Item.Name} and {other.Boundary.Name} overlap by {shared}{outcome}.", shared.Ground);

    // A gap is an area that the boundaries enclose, or that closes when they are all buffered outward and then inward.
    private IEnumerable<Remark> Gaps(List<Boundary> boundaries, STRtree<(int Order, Boundary Boundary)> index)
    {
        var covered =
            Outline.Union([.. boundaries.Where(boundary => boundary.Period.Includes(now)).Select(boundary => boundary.Area)]);
        var (reach, square) =
            (widestGapMetres / MetresInADegree / 2, new BufferParameters { JoinStyle = JoinStyle.Mitre, MitreLimit = 2 });
        var closed = reach > 0 ? covered.Buffer(reach, square).Buffer(-reach, square) : covered;
        var filled = Outline.Union(
            [.. Outline.PolygonsOf(closed).Concat(Outline.PolygonsOf(covered)).Select(part => new Polygon(part.Shell))]);
        foreach (var gap in Outline.PolygonsOf(Outline.Without(filled, covered)).Select(Patch.Of).OfType<Patch>())
        {
            var beside = index.Query(gap.Ground.EnvelopeInternal).OrderBy(each => each.Order).Select(each => each.Boundary)
                .Where(boundary => boundary.Area.IsWithinDistance(gap.Ground, 1e-9))
                .ToList();

            // An inlet in one boundary's own coast is no gap, but a hole in it is.
            if (beside.Count > 1 || beside.Exists(boundary =>
                Outline.PolygonsOf(boundary.Area).Any(part => new Polygon(part.Shell).Covers(gap.Ground))))
            {
                var names = string.Join(" and ", beside.Take(4).Select(boundary => boundary.Name));
                yield return new Remark(
                    Flaw.Gap, $"A gap of {gap}, beside {names}, has no boundary for {boundaries[0].Service}.", gap.Ground);
            }
        }
    }
}
