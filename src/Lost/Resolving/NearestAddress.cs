using NetTopologySuite.Geometries;
using NetTopologySuite.Geometries.Utilities;
using NetTopologySuite.Operation.Distance;
using Ng911.Location;
using Ng911.Lost.Civic;
using Ng911.Lost.Layers;

namespace Ng911.Lost.Resolving;

/// <summary>Reverse lookup: the address point nearest to a position or, away from any house, the nearest road.</summary>
internal static class NearestAddress
{
    private const double FurthestMetres = 300;

    // A house is preferred to a road that is up to this much closer.
    private const double HouseLeadMetres = 100;

    public static async Task<Place?> FindAsync(Position at, Atlas atlas, IResolver resolver, DateTimeOffset now)
    {
        var longitudeScale = Math.Max(0.01, Math.Cos(double.DegreesToRadians(at.Latitude)));
        var window = new Envelope(new Coordinate(at.Longitude, at.Latitude));
        window.ExpandBy(FurthestMetres / 110_000 / longitudeScale, FurthestMetres / 110_000);
        var nearest =
            from record in await resolver.WithinAsync(atlas, window)
            where record.Period.Includes(now)
            let isHouse = record.Kind == CivicKind.Address
            let position = isHouse ? record.PositionOf(record.From) : NearestPointOn(record.Shape, at, longitudeScale)
            let metres = position.MetresTo(at)
            where metres <= FurthestMetres

            // Of a road's two sides, the one that the position is on.
            orderby metres - (isHouse ? HouseLeadMetres : 0), record.Samples().Sum(at.MetresTo), record.From, record.Labels.Text
            select new Place { Civic = record.ToAddress(isHouse ? record.From : null), Shape = new PointShape(position) };
        return nearest.FirstOrDefault();
    }

    private static Position NearestPointOn(Geometry road, Position at, double longitudeScale)
    {
        var toScale = AffineTransformation.ScaleInstance(longitudeScale, 1);
        var foot = DistanceOp.NearestPoints(toScale.Transform(road), new Point(at.Longitude * longitudeScale, at.Latitude))[0];
        return new Position(foot.Y, foot.X / longitudeScale);
    }
}
