using NetTopologySuite.Geometries;
using Ng911.Rescue.Operations;

namespace Ng911.Rescue.Planning;

/// <summary>
/// Metres east and north of an origin. Over a search's few kilometres, the Earth's curvature causes an error under 0.1%.
/// </summary>
internal sealed class LocalProjection(Spot origin)
{
    private const double Step = 0.001;

    private readonly double _east = Math.Max(1, origin.MetresTo(origin with { Longitude = origin.Longitude + Step }) / Step);
    private readonly double _north =
        origin.MetresTo(origin with { Latitude = origin.Latitude - double.CopySign(Step, origin.Latitude) }) / Step;

    public Coordinate Of(Spot spot) =>
        new(Math.IEEERemainder(spot.Longitude - origin.Longitude, 360) * _east, (spot.Latitude - origin.Latitude) * _north);
}
