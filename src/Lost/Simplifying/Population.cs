using NetTopologySuite.Algorithm;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.HPRtree;

namespace Ng911.Lost.Simplifying;

/// <summary>Where the people of one area are: census tracts' centres, say, or address points.</summary>
internal sealed class Population
{
    private readonly HPRtree<(Coordinate At, double People)> _places = new();

    /// <param name="places">Those outside the area are ignored.</param>
    public Population(Geometry area, IEnumerable<(Coordinate At, double People)> places)
    {
        var (extent, locator) = (area.EnvelopeInternal, new IndexedPointInAreaLocator(area));
        foreach (var place in places.Where(place => extent.Contains(place.At) && IsIn(locator.Locate(place.At))))
        {
            _places.Insert(new Envelope(place.At), place);
            Total += place.People;
        }

        _places.Build();
    }

    public double Total { get; }

    /// <summary>The part of the total that lives inside a closed ring.</summary>
    public double ShareIn(Coordinate[] ring) => Total == 0
        ? 0
        : _places.Query(CoordinateArrays.Envelope(ring))
            .Where(place => IsIn(RayCrossingCounter.LocatePointInRing(place.At, ring)))
            .Sum(place => place.People) / Total;

    private static bool IsIn(NetTopologySuite.Geometries.Location where) =>
        where != NetTopologySuite.Geometries.Location.Exterior;
}
